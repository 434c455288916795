"""The display of each kind of result in a notebook, and of lists of them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from birat.catalogue.record import Record
from birat.catalogue.run import Run, StoredRun
from birat.comparison.paper_values import DIFFERENCES, UNEXPLAINED
from birat.conjectures.claims import INCONSISTENT, OUT_OF_SCOPE
from birat.conjectures.report import Check, ConjectureStatus, counts_text, known_by_text
from birat.display.describe import METHOD_NAMES, plural
from birat.display.explanation_html import family_html, germs_html
from birat.display.markup import code, facts, joined, known, panel, paragraph, table
from birat.display.record_html import matrix, record_html, records_html, records_table, terms_text
from birat.explain.closed_system import GermExplanation
from birat.matrix_patterns.census import PatternClass
from birat.paper.explanation import Explanation
from birat.paper.reproduce import Reproduction
from birat.runner.sweep import Sweep
from birat.util.shown import clipped
from birat.verification.catalogue_check import Verification

_VERDICT_FIELDS = ("known_by", "expected", "observed", "detail")


def _words(name: str) -> str:
    return name.replace("_", " ")


def _columns(items: Iterable[object], *names: str) -> object:
    """A table of these attributes."""
    values = ([getattr(item, name) for name in names] for item in items)
    rows = [[clipped(v, 160) if isinstance(v, str) else v for v in row] for row in values]
    return table(list(map(_words, names)), rows)


def _sweep(sweep: Sweep) -> str:
    failures = table(("failed", "cause"), list(sweep.failures.items()))
    if len(sweep.records) == 1 and not failures:
        return record_html(sweep.records[0])
    counts = f"{sweep.computed} computed, {len(sweep.failures)} failed"
    heading = f"A sweep of {plural(len(sweep.records), 'record')}: {counts}"
    return panel(heading, failures, records_table(sweep.records))


def _check(check: Check) -> str:
    return panel(
        f"{check.conjecture} (version {check.conjecture_version}) on {check.label} "
        f"(version {check.record_version}): {_words(check.verdict)}",
        facts((_words(name), getattr(check, name)) for name in _VERDICT_FIELDS),
    )


def _checks(checks: Sequence[Check]) -> str:
    # A table that is cut short must not hide a counterexample.
    ranked = sorted(checks, key=lambda c: (c.verdict != INCONSISTENT, c.verdict == OUT_OF_SCOPE))
    counts = counts_text(Counter(check.verdict for check in ranked))
    return panel(
        f"{plural(len(checks), 'verdict')}: {counts}",
        paragraph(known_by_text(checks)),
        _columns(ranked, "conjecture", "label", "verdict", *_VERDICT_FIELDS),
    )


def _evidence(status: ConjectureStatus) -> object:
    counts = joined((counts_text(status.counts), status.known_by_text), "<br>")
    return known(_words(status.evidence), counts)


def _status(status: ConjectureStatus) -> str:
    rows = {
        "statement": status.statement,
        "claim": code(status.claim),
        "scope": status.scope,
        "in the literature": known(status.standing, "; ".join(status.references)),
        "evidence here": _evidence(status),
        "least counterexample": status.least_counterexample,
    }
    return panel(f"The conjecture {status.name} (version {status.version})", facts(rows.items()))


def _statuses(statuses: Sequence[ConjectureStatus]) -> str:
    rows = [(s.name, s.statement, s.standing, _evidence(s)) for s in statuses]
    headings = ("name", "statement", "in the literature", "evidence here")
    return panel(plural(len(rows), "conjecture"), table(headings, rows))


def _run(run: Run, *more: tuple[str, object]) -> str:
    # A run keeps no mark of which terms it extrapolated. Its record does.
    basis = {
        "height": "sizes in bits, computed exactly",
        "line": "degrees, computed exactly",
        "singularity": "degrees; those past the record's exact_through follow from the fit",
    }
    rows = {
        "method": f"{METHOD_NAMES[run.method]}, with seed {run.seed}",
        "terms": run.terms and known(terms_text(run.terms), basis[run.method]),
        "status": joined((run.status, run.note), ": "),
        "started": f"{run.started_at}, and took {run.seconds:.2f} s",
    }
    return panel(f"The run {run.uid} on {run.label}", facts([*rows.items(), *more]))


def _stored_run(stored: StoredRun) -> str:
    more = ("RETRACTED", stored.retraction), ("imported from", stored.imported_from)
    return _run(stored.run, *more)


def _runs(runs: Sequence[StoredRun]) -> str:
    rows = [
        (s.run.uid, s.run.method, s.run.iterations, s.run.seed, s.run.status, s.retraction)
        for s in runs
    ]
    headings = ("run", "method", "iterations", "seed", "status", "retracted")
    return panel(plural(len(rows), "run"), table(headings, rows))


def _verification(found: Verification) -> str:
    caveat = "these fits would miss a later drop: computing them again follows their orbits"
    rows = {
        "recomputed": ", ".join(found.recomputed),
        "by the line method alone": found.line_only and known(", ".join(found.line_only), caveat),
        "now read differently": ", ".join(found.misread),
    }
    return panel(
        f"{plural(found.records, 'record')} checked: {plural(len(found.problems), 'problem')}",
        _columns(found.problems, "kind", "where", "message"),
        facts(rows.items()),
    )


def _reproduction(found: Reproduction) -> str:
    differing = [row for row in found.comparisons if row.status in DIFFERENCES]
    differing.sort(key=lambda row: row.status != UNEXPLAINED)
    return panel(
        f"The paper's printed values: {counts_text(found.counts)}",
        paragraph(differing and "These differ from what was computed. All are in .comparisons."),
        _columns(differing, "place", "label", "quantity", "printed", "computed", "status", "note"),
    )


def _pattern(entry: PatternClass) -> str:
    rows = {
        "matrix": matrix(entry.subject.pattern),
        "classes": entry.classes,
        "orbit size": entry.orbit_size,
    }
    return panel(f"The pattern {entry.label}", facts(rows.items()))


def _patterns(entries: Sequence[PatternClass]) -> str:
    count = plural(sum(entry.orbit_size for entry in entries), "pattern")
    return panel(
        f"{count}, or {len(entries)} up to relabelling",
        _columns(entries, "label", "rows", "classes", "orbit_size"),
    )


Writer = Callable[[Any], str]
_ONE: dict[type, Writer] = {
    Record: record_html,
    Sweep: _sweep,
    Check: _check,
    ConjectureStatus: _status,
    Explanation: family_html,
    GermExplanation: germs_html,
    Run: _run,
    StoredRun: _stored_run,
    Verification: _verification,
    Reproduction: _reproduction,
    PatternClass: _pattern,
}
_MANY: dict[type, Writer] = {
    Record: records_html,
    Check: _checks,
    ConjectureStatus: _statuses,
    StoredRun: _runs,
    PatternClass: _patterns,
}


def html_of(result: object) -> str | None:
    """None for a list that is empty or mixed, which a notebook then prints."""
    items, writers = (result, _MANY) if isinstance(result, list | tuple) else ([result], _ONE)
    for kind, write in writers.items():
        if items and all(isinstance(item, kind) for item in items):
            return write(result)
    return None
