"""Read records and runs."""

from birat.catalogue import queries
from birat.catalogue.database import Location, reading
from birat.catalogue.location import or_published
from birat.catalogue.models import MapRow
from birat.catalogue.record import Record
from birat.catalogue.run import StoredRun
from birat.errors import InputError, quoted
from birat.kinds.kind import COLLECTIONS
from birat.kinds.pattern import CUSTOM
from birat.matrix_patterns.families import family_code, parse_sizes
from birat.matrix_patterns.labels import parse_label
from birat.search.answer import Answer, search
from birat.search.query_text import query_text
from birat.util.shown import ShownList
from birat.util.usertext import as_text, whole_number


def label_of(named: object) -> str:
    """A label as it was typed, or that of a result."""
    return parse_label(as_text(getattr(named, "label", named)))


def show(label: str | Record, version: int | None = None, *, db: Location = None) -> Record:
    """The current record of a map, or an earlier version."""
    label = label_of(label)
    version = None if version is None else whole_number(version, "the version")
    with reading(or_published(db)) as session:
        return queries.get_record(session, label, version)


def list_records(
    patterns: str | None = None,
    sizes: str | int | None = None,
    *,
    collection: str | None = None,
    db: Location = None,
) -> list[Record]:
    """The current records. ``patterns`` lists any of G, S, C, CS, custom and map."""
    conditions = []
    if collection is not None:
        collection = as_text(collection)
        if collection.lower() not in COLLECTIONS:
            raise InputError(
                f"unknown collection {quoted(collection)}: use {', '.join(COLLECTIONS)}"
            )
        conditions.append(queries.is_tagged("collection", collection.lower()))
    if patterns is not None:
        kinds = [name.strip().lower() for name in as_text(patterns).split(",")]
        chosen = MapRow.pattern.in_(
            [k if k == CUSTOM else family_code(k) for k in kinds if k != "map"]
        )
        conditions.append(chosen | MapRow.pattern.is_(None) if "map" in kinds else chosen)
    if sizes is not None:
        conditions.append(MapRow.q.in_(parse_sizes(as_text(sizes))))
    with reading(or_published(db)) as session:
        return ShownList(queries.current_records(session, *conditions))


def history(label: str | Record, *, db: Location = None) -> list[Record]:
    """Every version of a map's record, the oldest first."""
    label = label_of(label)
    with reading(or_published(db)) as session:
        return ShownList(queries.history_of(session, label))


def runs(label: str | Record, *, db: Location = None) -> list[StoredRun]:
    """Every run on a map, retracted ones too, the oldest first."""
    label = label_of(label)
    with reading(or_published(db)) as session:
        return ShownList(queries.runs_of(session, queries.require_map(session, label)))


def find(query: object, *, db: Location = None) -> list[Record]:
    """Records by label, name, author, kind, degrees, λ, pattern or map, as the site searches."""
    return ShownList(answer_to(query, db=db).records)


def answer_to(query: object, *, db: Location = None) -> Answer:
    """Internal: what ``find`` finds, with how the query was read and what else to try."""
    text = query_text(query)
    with reading(or_published(db)) as session:
        return search(session, text)
