"""What a catalogue shows of a conjecture: verdicts, evidence and history."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

from sqlalchemy.orm import Session

from birat.catalogue.queries import IS_CURRENT, sql_rows
from birat.conjectures.claims import INCONSISTENT, OUT_OF_SCOPE
from birat.conjectures.ledger import StoredConjecture, judge_all, require_versions, stored_records

VERDICTS = ("consistent", "consistent_numerically", "inconsistent", "inconclusive")


@dataclass(frozen=True, kw_only=True)
class Check:
    """One verdict: a row of the ``conjecture_checks`` view."""

    conjecture: str
    label: str
    pattern: str | None
    q: int | None
    verdict: str
    expected: str | None
    observed: str | None
    expected_lambda: float | None
    observed_lambda: float | None
    detail: str | None
    record_version: int
    conjecture_version: int

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True, kw_only=True)
class ConjectureStatus:
    """A conjecture's standing in the literature, and apart from it the catalogue's evidence."""

    name: str
    version: int
    statement: str
    scope: str
    claim: str
    standing: str
    references: tuple[str, ...]
    evidence: str
    counts: dict[str, int]
    q_min: int | None
    q_max: int | None
    gaps: dict[str, list[int]]
    least_counterexample: str | None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def run_checks(session: Session, conjectures: Sequence[StoredConjecture]) -> list[Check]:
    """Judge the current records afresh, without trusting the stored verdicts."""
    return [
        Check(
            conjecture=stored.conjecture.name,
            label=record.label,
            pattern=record.pattern,
            q=record.q,
            record_version=record.version,
            conjecture_version=stored.version,
            **asdict(outcome),
        )
        for stored, (_, record), _, outcome in judge_all(
            conjectures, stored_records(session, IS_CURRENT)
        )
    ]


def statuses(session: Session, conjectures: Iterable[StoredConjecture]) -> list[ConjectureStatus]:
    summary = {
        row["conjecture"]: row for row in sql_rows(session, "SELECT * FROM conjecture_status")
    }
    gaps: dict[str, dict[str, list[int]]] = {}
    for gap in sql_rows(session, "SELECT * FROM conjecture_gaps ORDER BY q"):
        gaps.setdefault(gap["conjecture"], {}).setdefault(gap["pattern"], []).append(gap["q"])
    copied = (
        "version",
        "statement",
        "scope",
        "claim",
        "standing",
        "evidence",
        "q_min",
        "q_max",
        "least_counterexample",
    )
    return [
        ConjectureStatus(
            name=conjecture.name,
            references=conjecture.references,
            counts={verdict: summary[conjecture.name][verdict] for verdict in VERDICTS},
            gaps=gaps.get(conjecture.name, {}),
            **{key: summary[conjecture.name][key] for key in copied},
        )
        for *_, conjecture in conjectures
    ]


def conjecture_history(session: Session, name: str) -> list[dict[str, Any]]:
    """Each version with its last evidence, and the verdicts that changed under it."""
    rows = sql_rows(
        session,
        "SELECT * FROM verdict_history WHERE conjecture = :name AND verdict <> :outside "
        "ORDER BY judged_at, record_version, other_version, q, label",
        name=name,
        outside=OUT_OF_SCOPE,
    )
    history = []
    for _, version, created_at, conjecture in require_versions(session, name):
        latest: dict[str, dict[str, Any]] = {}
        changes = []
        for row in (row for row in rows if row["conjecture_version"] == version):
            before = latest.get(row["label"], {}).get("verdict")
            if before != row["verdict"] and (before or row["verdict"] == INCONSISTENT):
                kept = (
                    "label",
                    "record_version",
                    "other_label",
                    "other_version",
                    "verdict",
                    "judged_at",
                )
                changes.append({key: row[key] for key in kept} | {"before": before})
            latest[row["label"]] = row
        counts = Counter(row["verdict"] for row in latest.values())
        against = [
            (row["q"], label) for label, row in latest.items() if row["verdict"] == INCONSISTENT
        ]
        history.append(
            {
                "version": version,
                "created_at": created_at,
                "statement": conjecture.statement,
                "scope": str(conjecture.scope),
                "claim": conjecture.claim_text,
                "standing": conjecture.standing,
                "counts": {verdict: counts[verdict] for verdict in VERDICTS},
                "least_counterexample": min(against)[1] if against else None,
                "changes": changes,
            }
        )
    return history


def ranges_text(sizes: Iterable[int]) -> str:
    """
    >>> ranges_text([2, 3, 4, 7, 9, 10])
    '2–4, 7, 9–10'
    """
    runs = [
        [q for _, q in run] for _, run in groupby(enumerate(sorted(sizes)), lambda p: p[1] - p[0])
    ]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def counts_text(counts: dict[str, int]) -> str:
    listed = [f"{count} {verdict.replace('_', ' ')}" for verdict, count in counts.items() if count]
    return ", ".join(listed) or "no record in scope"
