"""What to compute so that a conjecture is judged on all of its scope."""

from birat.conjectures.conjecture import Conjecture
from birat.conjectures.scope import Traits
from birat.errors import InputError
from birat.limits import MAX_COLLECTION_Q, MAX_Q
from birat.matrix_patterns.families import Family
from birat.runner.published import Wanted, members
from birat.runner.steps import Steps


def cases_of(conjecture: Conjecture, up_to: int | None, steps: Steps | None = None) -> list[Wanted]:
    """The cases in scope up to this q, after those that the claim compares them with."""
    scope, partner, most = conjecture.scope, conjecture.claim.partner, max(MAX_Q.values())
    if up_to is None and not scope.holds_maps:
        raise InputError(f"{conjecture.name} speaks of patterns: give the largest q with --up-to")
    if up_to is not None and not 2 <= up_to <= most:
        raise InputError(f"q must be from 2 to the limit of {most}, not {up_to}")
    reach = max((q for q in scope.sizes if q <= (up_to or 0)), default=0)
    cases = [
        Wanted(Family(code, q)) for code, sizes in scope.cases.items() for q in sizes if q <= reach
    ]
    if partner:
        # A size past the partner's limit is refused before any collection is enumerated.
        Family(partner, max((case.subject.q or 2 for case in cases), default=2))
    cases += [
        member
        for collection in scope.sources
        for member in members(
            collection, min(reach, MAX_COLLECTION_Q.get(collection, 0)), steps or Steps()
        )
        if scope.holds(Traits.of(member.subject))
    ]
    sizes = sorted({case.subject.q for case in cases if case.subject.q})
    return [Wanted(Family(partner, q)) for q in sizes if partner] + cases
