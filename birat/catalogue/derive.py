"""Derive a record's findings from its runs. The same runs and rules always give the same findings.

Records say which rules derived them, so the old rules stay here beside the new:

1. f(u) is the Padé fit to the deepest run.
2. f(u) comes from the closed count where there is one, and may be certified. Theorems are named,
   estimates stay above 1, and a long sequence gives more digits and an upper bound.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from math import inf

from birat.catalogue.record import MAY_MISS, Findings, differences
from birat.catalogue.run import METHODS, Run
from birat.counting.details import Closure, read_closure
from birat.kinds.kind import Kind, Subject
from birat.kinds.registry import kind_of
from birat.series.analysis import analysis_fields, rate_fields
from birat.series.estimate import (
    CONTRADICTION,
    Estimate,
    estimate_growth,
    estimate_rate,
    upper_bound,
)
from birat.series.fit import Fit, fit_terms
from birat.util.integers import decimal

RULES = 2
DISAGREEMENT = "methods disagree"


def _first_clash(one: Run, other: Run) -> tuple[int, str, str, str] | None:
    """The first half-step at which two runs give different degrees: its name, and the two."""
    if "height" in (one.method, other.method):
        return None
    stride, left, right = 2, one.terms, other.terms
    if one.half_step_terms and other.half_step_terms:
        stride, left, right = 1, one.half_step_terms, other.half_step_terms
    for index, (mine, theirs) in enumerate(zip(left, right, strict=False)):
        if mine != theirs:
            step = index * stride
            place = f"half-step {step}" if step % 2 else f"iteration {step // 2}"
            return step, place, decimal(mine), decimal(theirs)
    return None


def disagreement(one: Run, other: Run) -> tuple[int, str] | None:
    if (clash := _first_clash(one, other)) is None:
        return None
    step, place, mine, theirs = clash
    return step, (
        f"at {place}, {one.method} run {one.uid} gives degree {mine} and "
        f"{other.method} run {other.uid} gives {theirs}"
    )


def _deepest(runs: Iterable[Run]) -> Run | None:
    """Of equally deep runs, a complete one and then the earliest."""
    return max(runs, key=lambda run: (run.half_steps, run.status == "complete"), default=None)


def _reach(closure: Closure) -> float:
    return inf if closure.followed is None else closure.followed


def best_closure(runs: Iterable[Run]) -> tuple[Run, Closure] | None:
    """The germs that were followed furthest, and of those the ones that ask for most terms."""
    found = [(run, closure) for run in runs if (closure := read_closure(run.details))]
    return max(found, key=lambda pair: (_reach(pair[1]), pair[1].length), default=None)


def _closure_disputes(
    source: Run, closure: Closure, runs: Sequence[Run]
) -> Iterator[tuple[int, str]]:
    """The closed count must give every degree that any run has found, or that its germs imply."""

    def expanded(run: Run, solved: Closure, length: int) -> Run:
        fit = solved.fit(length)
        terms = tuple(fit.terms(length)) if fit else run.terms
        return replace(run, terms=terms, half_step_terms=solved.half_step_degrees(length))

    for run in runs:
        theirs, other = run, read_closure(run.details)
        if other and other.quotient and closure.quotient and other.quotient != closure.quotient:
            enough = sum(map(len, (*other.quotient, *closure.quotient)))
            theirs = expanded(run, other, int(min(enough, _reach(other) + 1)))
        if clash := _first_clash(expanded(source, closure, len(theirs.terms)), theirs):
            step, place, mine, found = clash
            yield (
                step,
                (
                    f"at {place}, the closed recurrence of singularity run {source.uid} "
                    f"gives degree {mine} and {run.method} run {run.uid} gives {found}"
                ),
            )


def derive(subject: Subject, live_runs: Iterable[Run], rules: int = RULES) -> Findings:
    kind, runs = kind_of(subject), sorted(live_runs, key=lambda run: (run.started_at, run.uid))
    if not runs:
        return Findings(status="retracted", notes=("every run has been retracted",), rules=rules)
    best = {m: run for m in METHODS if (run := _deepest(r for r in runs if r.method == m))}
    source = _deepest(run for run in best.values() if run.method != "height" and run.terms)
    degrees = source.terms if source else ()
    with_halves = _deepest(run for run in runs if run.half_step_terms)
    halves = with_halves.half_step_terms if with_halves else None
    germs, closure = (best_closure(runs) if rules > 1 else None) or (None, None)

    clashes = [clash for pair in combinations(runs, 2) if (clash := disagreement(*pair))]
    if germs and closure and closure.by_steps and not clashes:
        clashes = list(_closure_disputes(germs, closure, runs))
    disputes = []
    if clashes:
        step, message = min(clashes)
        degrees, halves = degrees[: (step + 1) // 2], halves[:step] if halves else None
        disputes.append(message)
    theorem = kind.theorem() if rules > 1 and not clashes else None
    fit = None if clashes else _fit(degrees, closure)
    if fit and theorem and theorem.decides and fit.growth_rate != theorem.rate:
        fit = None
    if fit and fit.confirmed:
        disputes.extend(_height_disputes(runs, fit))
    if disputes:
        fit = theorem = closure = None
    confirmed = fit is not None and fit.confirmed

    exact_through = len(degrees) - 1
    if fit and germs and closure and closure.by_steps:
        degrees = tuple(fit.terms(max(len(degrees), closure.length)))
        halves = closure.half_step_degrees(len(degrees))
        exact_through = int(max(exact_through, min(_reach(closure), len(degrees) - 1)))
        source = germs if germs.status == "complete" else source
    heights = best["height"].terms if "height" in best else ()
    exact = degrees[: exact_through + 1]
    bound = upper_bound(exact, kind.iterations_per_period) if rules > 1 and not confirmed else None
    estimate, estimated_from = (
        (None, None) if disputes else _estimate(heights, exact, confirmed, rules, bound)
    )
    values = analysis_fields(degrees, fit, estimate)
    proof = kind.proof_of(fit) if fit and confirmed else None
    if theorem and theorem.decides:
        proof = theorem.source
        values = rate_fields(theorem.rate) | values
    agrees = theorem and values.get("minimal_polynomial") == theorem.rate.minimal_polynomial

    leading = source or next(iter(best.values()))
    status = "partial" if leading.status in ("partial", "exhausted") else "complete"
    notes = [f"{DISAGREEMENT}: {message}" for message in disputes]
    spoken = best | ({"singularity": germs} if germs else {})
    notes += [f"{method}: {run.note}" for method, run in spoken.items() if run.note]
    if degrees and not disputes and not confirmed:
        notes.append(f"no rational f(u) is confirmed by these {len(degrees)} terms")
    elif (
        rules > 1 and confirmed and not (closure and closure.by_steps) and _must_warn(kind, leading)
    ):
        notes.append(f"the fit rests on these {len(degrees)} terms: {MAY_MISS}")
    return Findings(
        **values,
        status="disputed" if disputes else status,
        lambda_known_by="proved"
        if proof
        else "fitted"
        if confirmed
        else "estimated"
        if estimate
        else "unknown",
        proof_source=proof,
        lambda_numeric_from=estimated_from,
        half_step_degrees=halves or None,
        heights=heights or None,
        methods={m: run.iterations for m, run in best.items() if run.status != "skipped"},
        notes=tuple(notes),
        certified=fit is not None and fit.certified,
        exact_through=exact_through if degrees else None,
        followed_through=closure.followed if closure else None,
        theorem=theorem.source if theorem and agrees else None,
        lambda_upper_bound=None if proof or disputes else bound,
        rules=rules,
    )


def _must_warn(kind: Kind, source: Run) -> bool:
    return kind.drops_late or source.method == "line"


def _fit(degrees: tuple[int, ...], closure: Closure | None) -> Fit | None:
    if closure and closure.by_steps:
        return closure.fit(max(len(degrees), closure.length))
    # Germs that were followed past these terms, and found no rule, outweigh a fit to the terms.
    return None if closure and _reach(closure) >= len(degrees) else fit_terms(degrees)


def _height_disputes(runs: Sequence[Run], fit: Fit) -> Iterator[str]:
    exact = float(fit.growth_rate)
    for run in runs:
        estimate = estimate_growth(run.terms, noisy=True) if run.method == "height" else None
        if estimate and estimate.distance(exact) > CONTRADICTION:
            yield (f"height run {run.uid} gives λ = {estimate} and the degrees give {exact:.6f}")


def _estimate(
    heights: Sequence[int], degrees: Sequence[int], confirmed: bool, rules: int, bound: float | None
) -> tuple[Estimate | None, str | None]:
    """Heights, as the independent check of a confirmed fit; without one, the tighter estimate."""
    rule = estimate_growth if rules == 1 else partial(estimate_rate, most=bound or inf)
    found = [
        (estimate, name)
        for name, sizes in (("heights", heights), ("degrees", degrees))
        if (estimate := rule(sizes, noisy=name == "heights"))
    ]
    if not found:
        return None, None
    return found[0] if confirmed else min(found, key=lambda item: item[0].uncertainty)


def shows_more(subject: Subject, live: Sequence[Run], basis: Sequence[Run]) -> bool:
    """Whether the live runs call for a version after the one that rests on ``basis``.

    Both are read by the present rules, so that new rules alone never make a version.
    """
    now, then = ({run.uid for run in runs} for runs in (live, basis))
    return now != then and bool(
        then - now or differences(derive(subject, live), derive(subject, basis))
    )
