"""Read maps, runs and records."""

from collections import defaultdict
from dataclasses import fields
from typing import Any

from sqlalchemy import ColumnElement, Select, func, literal, select, text
from sqlalchemy.orm import Session, aliased

from birat.catalogue.models import (
    MapRow,
    NameRow,
    RecordRow,
    RetractionRow,
    RunRow,
    SpellingRow,
    TagRow,
)
from birat.catalogue.record import FINDING_NAMES, Findings, Record
from birat.catalogue.run import Run, StoredRun
from birat.errors import InputError
from birat.kinds.kind import COLLECTIONS, Subject
from birat.kinds.registry import from_definition
from birat.matrix_patterns.labels import family_of
from birat.parsing.spelling import Spelling

_LATER = aliased(RecordRow)
IS_CURRENT = RecordRow.version == (
    select(func.max(_LATER.version)).where(_LATER.map_id == RecordRow.map_id).scalar_subquery()
)
MAP_ORDER = (MapRow.label_order,)
RUN_COLUMNS = [field.name for field in fields(Run) if field.name != "label"]


def sql_rows(session: Session, statement: str, **parameters: object) -> list[dict[str, Any]]:
    return [dict(row) for row in session.execute(text(statement), parameters).mappings()]


def subject_of(row: MapRow) -> Subject:
    return from_definition(row.canonical_form)


def find_map(session: Session, label: str) -> MapRow | None:
    return session.scalar(select(MapRow).filter_by(label=label))


def absence(label: str) -> str:
    family = family_of(label)
    advice = f": `birat compute {family.code} {family.q}` computes it" if family else ""
    return f"{label} is not in this catalogue{advice}"


def require_map(session: Session, label: str) -> MapRow:
    row = find_map(session, label)
    if row is None:
        raise InputError(absence(label))
    return row


def run_of(row: RunRow, label: str) -> Run:
    return Run(label=label, **{name: getattr(row, name) for name in RUN_COLUMNS})


def runs_of(session: Session, owner: MapRow) -> list[StoredRun]:
    """Every run on a map, retracted ones too, the oldest first."""
    statement = (
        select(RunRow, RetractionRow.reason, RetractionRow.created_at)
        .outerjoin(RetractionRow)
        .where(RunRow.map_id == owner.id)
        .order_by(RunRow.started_at, RunRow.uid)
    )
    return [
        StoredRun(run_of(row, owner.label), reason, when, row.imported_from)
        for row, reason, when in session.execute(statement)
    ]


def latest_row(session: Session, owner: MapRow) -> RecordRow | None:
    statement = select(RecordRow).filter_by(map_id=owner.id).order_by(RecordRow.version.desc())
    return session.scalar(statement.limit(1))


def findings_of(row: RecordRow) -> Findings:
    return Findings(**{name: getattr(row, name) for name in FINDING_NAMES})


def select_records(*conditions: ColumnElement[bool]) -> Select[Any, Any]:
    return (
        select(MapRow, RecordRow).join(RecordRow, RecordRow.map_id == MapRow.id).where(*conditions)
    )


def is_tagged(kind: str, tag: str) -> ColumnElement[bool]:
    """That a map is in a ``collection``, has a ``description``, or is a ``group``'s pattern."""
    return MapRow.id.in_(select(TagRow.map_id).filter_by(kind=kind, tag=tag))


def _annotations(session: Session, keys: set[int]) -> dict[tuple[int, str], list[Any]]:
    """The names, spellings and tags of some maps, by the map and the kind of annotation."""
    found: dict[tuple[int, str], list[Any]] = defaultdict(list)
    for table, kind, value in (
        (NameRow, literal("name"), NameRow.name),
        (SpellingRow, literal("spelling"), SpellingRow.arguments),
        (TagRow, TagRow.kind, TagRow.tag),
    ):
        statement = select(table.map_id, kind, value).order_by(table.id)
        wanted = statement.where(table.map_id.in_(keys)) if len(keys) < 500 else statement
        for key, name, entry in session.execute(wanted):
            found[key, name].append(entry)
    return found


def records_of(session: Session, statement: Select[Any, Any]) -> dict[int, Record]:
    """The records that ``select_records`` finds, in order, by the number of their row."""
    found = session.execute(statement).all()
    notes = _annotations(session, {owner.id for owner, _ in found})
    return {
        row.id: Record(
            label=owner.label,
            pattern=owner.pattern,
            q=owner.q,
            definition=owner.definition,
            dimension=owner.dimension,
            canonical_form=owner.canonical_form,
            names=tuple(notes[owner.id, "name"]),
            spellings=tuple(map(Spelling.from_json, notes[owner.id, "spelling"])),
            collections=tuple(
                name for name in COLLECTIONS if name in notes[owner.id, "collection"]
            ),
            descriptions=tuple(notes[owner.id, "description"]),
            group=next(iter(notes[owner.id, "group"]), None),
            version=row.version,
            created_at=row.created_at,
            change=row.change,
            run_ids=row.run_ids,
            **{name: getattr(row, name) for name in FINDING_NAMES},
        )
        for owner, row in found
    }


def records_where(
    session: Session, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[Record]:
    statement = select_records(*conditions).order_by(*MAP_ORDER, RecordRow.version).limit(limit)
    return list(records_of(session, statement).values())


def current_records(session: Session, *conditions: ColumnElement[bool]) -> list[Record]:
    return records_where(session, IS_CURRENT, *conditions)


def history_of(session: Session, label: str) -> list[Record]:
    return records_where(session, MapRow.id == require_map(session, label).id)


def get_record(session: Session, label: str, version: int | None = None) -> Record:
    versions = history_of(session, label)
    for record in reversed(versions):
        if version in (None, record.version):
            return record
    raise InputError(f"{label} has no version {version}: its latest is {len(versions)}")
