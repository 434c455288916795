"""A record: what the runs on one map show, as of one version."""

from dataclasses import dataclass, field, fields

from birat.series.analysis import Analysis


@dataclass(frozen=True, kw_only=True)
class Findings(Analysis):
    """The part of a record that its runs decide. A new version is made when it changes."""

    status: str = "complete"
    lambda_known_by: str = "unknown"
    proof_source: str | None = None
    lambda_numeric_from: str | None = None
    half_step_degrees: tuple[int, ...] | None = None
    heights: tuple[int, ...] | None = None
    # The number of iterations that each method reached.
    methods: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Record(Findings):
    """One version of what is known of one map. docs/records.md describes each field."""

    label: str
    pattern: str | None
    q: int | None
    # The rows of a custom pattern, or the affine formulas of a map.
    definition: str | None
    names: tuple[str, ...]
    version: int
    created_at: str
    change: str
    run_ids: tuple[str, ...]


FINDING_NAMES = tuple(entry.name for entry in fields(Findings))


def differences(one: Findings, other: Findings) -> list[str]:
    """The names of the findings that differ."""
    return [name for name in FINDING_NAMES if getattr(one, name) != getattr(other, name)]
