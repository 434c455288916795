"""The members of a collection that are in a conjecture's scope, and that no record decides.

The gaps of the four families need no enumeration, and are the view ``conjecture_gaps``.
"""

from collections.abc import Iterator

from sqlalchemy.orm import Session

from birat.catalogue.queries import sql_rows
from birat.conjectures.conjecture import Conjecture
from birat.conjectures.scope import Scope, Traits
from birat.kinds.kind import Subject
from birat.limits import PUBLISHED_UP_TO
from birat.literature.atlas import atlas
from birat.matrix_patterns.census import census
from birat.matrix_patterns.custom import CustomPattern
from birat.matrix_patterns.cyclic import cyclic_census
from birat.matrix_patterns.families import Family
from birat.matrix_patterns.groups import groups_up_to
from birat.matrix_patterns.pattern import Pattern

_SETTLED = """
    SELECT m.label, g.tag AS group_name
    FROM map_tags t JOIN maps m ON m.id = t.map_id
    LEFT JOIN map_tags g ON g.map_id = m.id AND g.kind = 'group'
    WHERE t.kind = 'collection' AND t.tag = :collection AND (
        SELECT verdict FROM conjecture_checks WHERE label = m.label AND conjecture = :name
    ) <> 'inconclusive'"""


def _members(collection: str, scope: Scope, q_max: int) -> Iterator[tuple[str, Subject]]:
    """Each member that is no family, by its label or, for a group, its name."""
    if collection == "atlas":
        yield from ((label, entry.mapping) for label, entry in atlas().items())
        return
    reach = min(q_max, PUBLISHED_UP_TO[collection])
    if collection == "groups":
        # A group's label is slow to find, and its traits are those of any relabelling.
        for group in groups_up_to(reach):
            if group.order in scope.sizes and group.name != f"Z{group.order}":
                indices = range(group.order)
                rows = ([row.index(h) for h in indices] for row in group.table)
                yield group.name, CustomPattern(Pattern.from_rows(rows))
        return
    classes = census if collection == "census" else cyclic_census
    for entry in (entry for q in sorted(scope.sizes) if q <= reach for entry in classes(q)):
        if not isinstance(entry.subject, Family):
            yield entry.label, entry.subject


def missing_members(
    session: Session, conjecture: Conjecture, q_max: int | None
) -> dict[str, int | None]:
    """The gaps up to ``q_max``, and all those of the atlas, each with its q."""
    scope, missing = conjecture.scope, dict[str, int | None]()
    for collection in () if scope.is_plain else scope.sources:
        rows = sql_rows(session, _SETTLED, collection=collection, name=conjecture.name)
        settled = {name for row in rows for name in row.values()}
        missing |= {
            name: subject.q
            for name, subject in _members(collection, scope, q_max or 0)
            if name not in settled and scope.holds(Traits.of(subject))
        }
    return missing
