"""The sentences that say how each value of a record is known, for the terminal and the site."""

import shlex
from collections.abc import Sequence

from birat.catalogue.record import Record
from birat.catalogue.run import Run
from birat.maps.families import FAMILY_NAMES, Family
from birat.maps.formula_map import PARAMETER_NAMES, FormulaMap
from birat.maps.subjects import Subject
from birat.series.analysis import Analysis, estimated_lambda
from birat.series.fit import CONFIRMING_TERMS

METHOD_NAMES = {
    "singularity": "singularity analysis",
    "line": "images of a line",
    "height": "heights",
}


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def title(record: Record) -> str:
    if record.pattern is None:
        return "a rational map given by formulas"
    kind = FAMILY_NAMES.get(record.pattern)
    size = f"{record.q}×{record.q}"
    return f"{kind} {size} matrices" if kind else f"an admissible {size} pattern"


def degrees_known_by(record: Record) -> str:
    exact = [
        f"{METHOD_NAMES[method]} through n = {depth}"
        for method, depth in record.methods.items()
        if method != "height"
    ]
    return "computed exactly by " + " and by ".join(exact)


def fit_known_by(analysis: Analysis) -> str:
    if analysis.numerator is None or analysis.denominator is None:
        return "no rational f(u) with endless, non-negative integer terms fits with one to spare"
    orders = f"[{len(analysis.numerator) - 1}/{len(analysis.denominator) - 1}]"
    fitted = f"fitted {orders} with {plural(analysis.spare_terms or 0, 'spare term')}"
    if source := getattr(analysis, "proof_source", None):
        return f"{fitted}, and proved: {source}"
    needed = (
        f", as {CONFIRMING_TERMS} are needed to confirm it"
        if analysis.fit_status == "tentative"
        else ""
    )
    return f"{fitted}: {analysis.fit_status}{needed}"


def lambda_known_by(analysis: Analysis) -> str:
    if source := getattr(analysis, "proof_source", None):
        return f"proved: {source}"
    return f"fitted: exact for the confirmed f(u), which has {analysis.spare_terms} spare terms"


def estimate_text(analysis: Analysis) -> str:
    return str(estimated_lambda(analysis))


def estimate_known_by(record: Record) -> str:
    sizes = record.heights if record.lambda_numeric_from == "heights" else record.degrees
    return f"estimated from {record.lambda_numeric_from} over {len(sizes or ()) - 1} iterations"


def short_lambda(analysis: Analysis) -> str:
    """λ for a table: rounded if it is exact, else the estimate with its uncertainty."""
    if analysis.lambda_analytic is not None:
        whole = analysis.lambda_digits is not None and "." not in analysis.lambda_digits
        return str(analysis.lambda_digits) if whole else f"{analysis.lambda_analytic:.6f}"
    return estimate_text(analysis) if analysis.lambda_numeric is not None else "unknown"


def growth_text(analysis: Analysis) -> str:
    degree = f" of degree {analysis.growth_degree}" if analysis.growth == "polynomial" else ""
    basis = "proved" if getattr(analysis, "proof_source", None) else "by the fit"
    return f"{analysis.growth}{degree}, with entropy log λ = {analysis.entropy:.10g} ({basis})"


def generic_parameters(record: Record) -> str | None:
    formulas = record.definition if record.pattern is None else None
    return ", ".join(name for name in PARAMETER_NAMES if name in (formulas or "")) or None


def compute_command(subject: Subject, run: Run | None = None) -> str:
    """The shell command that computes a map, or that repeats one run of it."""
    if isinstance(subject, Family):
        command = f"birat compute {subject.code} {subject.q}"
    elif isinstance(subject, FormulaMap):
        variables = ",".join(subject.variables)
        command = f"birat compute --map {shlex.quote(subject.text())} --variables {variables}"
    else:
        command = f"birat compute --pattern {shlex.quote(subject.pattern.text())}"
    if run is None:
        return command
    iterations = max(1, (run.half_steps + 1) // 2)
    return f"{command} --method {run.method} --iterations {iterations} --seed {run.seed} --force"


def citation(record: Record, address: str | None = None) -> str:
    where = f", {address}" if address else ""
    version = f"version {record.version} ({record.created_at[:10]})"
    return f"The birat catalogue, record {record.label}, {version}{where}."


def names_text(names: Sequence[str]) -> str:
    return "; ".join(names)
