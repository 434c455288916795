"""Derive a record's findings from its runs. The same runs always give the same findings."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from birat.catalogue.record import Findings, differences
from birat.catalogue.run import METHODS, Run
from birat.integers import decimal
from birat.maps.subjects import Subject
from birat.series.analysis import analysis_fields, estimated_lambda
from birat.series.estimate import CONTRADICTION, Estimate, estimate_growth
from birat.series.fit import Fit, fit_terms
from birat.series.prime_recurrence import PROOF_SOURCE, proves

DISAGREEMENT = "methods disagree"


def disagreement(one: Run, other: Run) -> tuple[int, str] | None:
    """The first half-step at which two runs give different degrees, and a line that says so."""
    if "height" in (one.method, other.method):
        return None
    stride, left, right = 2, one.terms, other.terms
    if one.half_step_terms and other.half_step_terms:
        stride, left, right = 1, one.half_step_terms, other.half_step_terms
    for index, (mine, theirs) in enumerate(zip(left, right, strict=False)):
        if mine != theirs:
            step = index * stride
            place = f"half-step {step}" if step % 2 else f"iteration {step // 2}"
            return step, (
                f"at {place}, {one.method} run {one.uid} gives degree {decimal(mine)} and "
                f"{other.method} run {other.uid} gives {decimal(theirs)}"
            )
    return None


def _deepest(runs: Iterable[Run]) -> Run | None:
    """Of equally deep runs, a complete one and then the earliest."""
    return max(runs, key=lambda run: (run.half_steps, run.status == "complete"), default=None)


def derive(subject: Subject, live_runs: Iterable[Run]) -> Findings:
    runs = sorted(live_runs, key=lambda run: (run.started_at, run.uid))
    if not runs:
        return Findings(status="retracted", notes=("every run has been retracted",))
    best = {m: run for m in METHODS if (run := _deepest(r for r in runs if r.method == m))}
    source = _deepest(run for run in best.values() if run.method != "height" and run.terms)
    degrees = source.terms if source else ()
    with_halves = _deepest(run for run in runs if run.half_step_terms)
    halves = with_halves.half_step_terms if with_halves else None

    clashes = [clash for pair in combinations(runs, 2) if (clash := disagreement(*pair))]
    disputes = []
    if clashes:
        step, message = min(clashes)
        degrees, halves = degrees[: (step + 1) // 2], halves[:step] if halves else None
        disputes.append(message)
    fit = None if clashes else fit_terms(degrees)
    if fit and fit.confirmed:
        disputes.extend(_height_disputes(runs, fit))
    if disputes:
        fit = None

    heights = best["height"].terms if "height" in best else ()
    estimate, estimated_from = (None, None) if disputes else _estimate(heights, degrees, fit)
    known_by = "estimated" if estimate else "unknown"
    if fit and fit.confirmed:
        known_by = "proved" if proves(subject, fit) else "fitted"
    leading = source or next(iter(best.values()))
    status = "partial" if leading.status in ("partial", "exhausted") else "complete"
    notes = [f"{DISAGREEMENT}: {message}" for message in disputes]
    notes += [f"{method}: {run.note}" for method, run in best.items() if run.note]
    if degrees and not disputes and not (fit and fit.confirmed):
        notes.append(f"no rational f(u) is confirmed by these {len(degrees)} terms")
    return Findings(
        **analysis_fields(degrees, fit, estimate),
        status="disputed" if disputes else status,
        lambda_known_by=known_by,
        proof_source=PROOF_SOURCE if known_by == "proved" else None,
        lambda_numeric_from=estimated_from,
        half_step_degrees=halves or None,
        heights=heights or None,
        methods={m: run.iterations for m, run in best.items() if run.status != "skipped"},
        notes=tuple(notes),
    )


def _height_disputes(runs: Sequence[Run], fit: Fit) -> Iterator[str]:
    exact = float(fit.growth_rate)
    for run in runs:
        estimate = estimate_growth(run.terms, noisy=True) if run.method == "height" else None
        if estimate and estimate.distance(exact) > CONTRADICTION:
            yield (f"height run {run.uid} gives λ = {estimate} and the degrees give {exact:.6f}")


def _estimate(
    heights: Sequence[int], degrees: Sequence[int], fit: Fit | None
) -> tuple[Estimate | None, str | None]:
    """Heights, as the independent check of a confirmed fit; without one, the tighter estimate."""
    found = [
        (estimate, name)
        for name, sizes in (("heights", heights), ("degrees", degrees))
        if (estimate := estimate_growth(sizes, noisy=name == "heights"))
    ]
    if not found:
        return None, None
    return found[0] if fit and fit.confirmed else min(found, key=lambda item: item[0].uncertainty)


def describe_change(before: Findings | None, after: Findings) -> list[str]:
    """What a reader would want to know of the step from one version to the next."""
    if before is None:
        return [f"first record, by {', '.join(after.methods) or 'no finished method'}"]
    changed = differences(before, after)
    parts = []
    if "status" in changed:
        parts.append(f"{before.status} → {after.status}")
    if "degrees" in changed:
        parts.append(f"degrees: {len(before.degrees or ())} → {len(after.degrees or ())} terms")
    if "generating_function" in changed or "fit_status" in changed:
        found = f"{after.generating_function} ({after.fit_status})"
        parts.append(f"f(u): {found if after.generating_function else 'withdrawn'}")
    if "lambda_known_by" in changed:
        parts.append(f"λ: {before.lambda_known_by} → {after.lambda_known_by}")
    if {"lambda_numeric", "lambda_uncertainty"} & set(changed) and after.lambda_numeric:
        parts.append(f"estimate: {estimated_lambda(after)}")
    parts += [
        f"{method}: {before.methods.get(method, 0)} → {after.methods.get(method, 0)} iterations"
        for method in METHODS
        if before.methods.get(method) != after.methods.get(method)
    ]
    parts += [note for note in after.notes if note not in before.notes]
    return parts or ([f"changed: {', '.join(changed)}"] if changed else [])
