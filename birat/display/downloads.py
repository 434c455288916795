"""One record as code that is ready to paste: one small writer for each language."""

import json
from collections.abc import Callable
from typing import NamedTuple

from birat.catalogue.record import Record
from birat.display import describe
from birat.display.tables import latex_text
from birat.errors import InputError, quoted
from birat.integers import decimals
from birat.series.analysis import exact_lambda
from birat.series.notation import polynomial_text, quotient_text


class _Syntax(NamedTuple):
    comment: str
    preamble: tuple[str, ...]
    statement: str
    sequence: str
    largest_root: str
    # The names of the minimal polynomial, λ, the estimate and its uncertainty.
    names: tuple[str, str, str, str]


_SAGE = _Syntax(
    "# {}",
    ("u = polygen(QQ, 'u')", "x = polygen(QQ, 'x')"),
    "{} = {}",
    "[{}]",
    "max(minimal_polynomial.roots(AA, multiplicities=False))",
    ("minimal_polynomial", "lam", "lam_estimate", "lam_uncertainty"),
)
_GP = _Syntax(
    "\\\\ {}",
    ("u = 'u;", "x = 'x;"),
    "{} = {};",
    "[{}]",
    "vecmax(polrootsreal(minimal_polynomial))",
    ("minimal_polynomial", "lambda", "lambda_estimate", "lambda_uncertainty"),
)
_MATHEMATICA = _Syntax(
    "(* {} *)",
    ("Clear[u, x];",),
    "{} = {};",
    "{{{}}}",
    "Max[x /. Solve[minimalPolynomial == 0, x, Reals]]",
    ("minimalPolynomial", "lambda", "lambdaEstimate", "lambdaUncertainty"),
)


def _remarks(record: Record) -> list[str]:
    """Text of our own making only, which is safe inside a comment in any language."""
    remarks = [describe.citation(record), f"status: {record.status}"]
    if record.degrees:
        remarks += [
            f"degrees: {describe.degrees_known_by(record)}",
            f"f(u): {describe.fit_known_by(record)}",
        ]
    return remarks


def _code(syntax: _Syntax, record: Record) -> str:
    polynomial, rate, estimate, uncertainty = syntax.names
    values = {"label": f'"{record.label}"'}
    if record.names:
        # Users' text goes in a string, never a comment. All three languages escape it alike.
        values["name"] = json.dumps(describe.names_text(record.names), ensure_ascii=False)
    values["degrees"] = syntax.sequence.format(", ".join(decimals(record.degrees or ())))
    if record.numerator and record.denominator:
        values["f"] = quotient_text(record.numerator, record.denominator, code=True)
    if record.minimal_polynomial:
        values[polynomial] = polynomial_text(
            record.minimal_polynomial, "x", descending=True, code=True
        )
        values[rate] = syntax.largest_root
    if record.lambda_numeric is not None:
        # Mathematica does not read 1e-05.
        for name, number in (
            (estimate, record.lambda_numeric),
            (uncertainty, record.lambda_uncertainty),
        ):
            values[name] = f"{number:.12f}".rstrip("0").removesuffix(".")
    lines = [syntax.comment.format(remark) for remark in _remarks(record)]
    lines += [*syntax.preamble, *(syntax.statement.format(*item) for item in values.items())]
    return "\n".join(lines) + "\n"


def _latex(record: Record) -> str:
    from birat.display import typeset

    lines = [f"% {remark}" for remark in _remarks(record)]
    lines.append(
        rf"\textbf{{{record.label}}} {latex_text(describe.names_text(record.names))}".rstrip()
    )
    if record.degrees:
        lines.append(rf"\[ d_n = {', '.join(decimals(record.degrees[:8]))}, \ldots \]")
    if record.numerator and record.denominator:
        relation = "=" if record.fit_status == "confirmed" else r"\stackrel{?}{=}"
        lines.append(
            rf"\[ f(u) {relation} {typeset.quotient_latex(record.numerator, record.denominator)} \]"
        )
    if rate := exact_lambda(record):
        value = describe.short_lambda(record)
        if rate.degree == 1:
            lines.append(rf"\[ \lambda = {value} \]")
        elif rate.degree == 2:
            lines.append(rf"\[ \lambda = {typeset.radical_latex(rate)} \approx {value} \]")
        else:
            equation = typeset.latex(typeset.polynomial(rate.minimal_polynomial, "lambda"))
            lines.append(rf"\[ {equation} = 0, \quad \lambda \approx {value} \]")
    elif record.lambda_numeric is not None:
        estimate = describe.estimate_text(record).replace("±", r"\pm")
        lines.append(rf"\[ \lambda \approx {estimate} \]")
    return "\n".join(lines) + "\n"


def _b_file(record: Record) -> str:
    terms = (f"{n} {degree}\n" for n, degree in enumerate(decimals(record.degrees or ())))
    return f"# {describe.citation(record)}\n" + "".join(terms)


class Format(NamedTuple):
    title: str
    extension: str
    write: Callable[[Record], str]


FORMATS = {
    "sage": Format("Sage", "sage", lambda record: _code(_SAGE, record)),
    "gp": Format("PARI/GP", "gp", lambda record: _code(_GP, record)),
    "mathematica": Format("Mathematica", "wl", lambda record: _code(_MATHEMATICA, record)),
    "latex": Format("LaTeX", "tex", _latex),
    "json": Format(
        "JSON", "json", lambda r: json.dumps(r.to_json(), indent=2, ensure_ascii=False) + "\n"
    ),
    "bfile": Format("OEIS b-file", "txt", _b_file),
}
_ALIASES = {"pari": "gp", "pari/gp": "gp", "tex": "latex", "b-file": "bfile", "oeis": "bfile"}


def format_record(record: Record, format: str) -> str:
    """A record as sage, gp, mathematica, latex, json or bfile text."""
    name = _ALIASES.get(format.lower(), format.lower())
    if name not in FORMATS:
        raise InputError(f"unknown format {quoted(format)}: use one of {', '.join(FORMATS)}")
    return FORMATS[name].write(record)
