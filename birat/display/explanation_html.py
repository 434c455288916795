"""The singularity analysis of a family, a pattern or a map, typeset for a notebook."""

from collections.abc import Iterator

from markupsafe import Markup

from birat.display.markup import code, facts, joined, known, panel, paragraph, table
from birat.display.record_html import quotient, terms_text
from birat.explain.closed_system import ClosedSystem, GermExplanation
from birat.paper.explanation import Explanation, Series
from birat.util.shown import clipped
from birat.util.subscripts import superscript

_CELL_WIDTH = 400


def _system_facts(system: ClosedSystem) -> Iterator[tuple[str, object]]:
    if not (system.numerator and system.denominator):
        yield "f(u)", f"not found: an orbit is open after {system.followed_through} iterations"
        return
    step = "half-steps" if system.variable == "s" else "iterations"
    equations = joined((clipped(text, _CELL_WIDTH) for text in system.equations), "<br>")
    legend = f"over {step} ({system.variable}): E counts first meetings, and D degrees"
    yield "closed system", known(equations, legend)
    basis = f"fitted: {system.spare_terms} of the {system.followed_through} iterations are spare"
    if system.certified:
        basis = "certified for every n, provided that two random draws were generic"
    yield "f(u)", known(quotient(system.numerator, system.denominator), basis)


def _fates(system: ClosedSystem) -> Markup:
    rows = [
        (
            clipped(orbit.hypersurface, _CELL_WIDTH),
            orbit.degree,
            clipped(orbit.diagram or "", _CELL_WIDTH),
            orbit.fate_description,
            orbit.unknown,
        )
        for orbit in system.orbits
    ]
    headings = ("hypersurface", "degree", "orbit", "fate", "counted by")
    return table(headings, rows) or paragraph("It has no singular hypersurface.")


def germs_html(found: GermExplanation) -> str:
    starred = any("∗" in (orbit.diagram or "") for orbit in found.orbits)
    return panel(
        f"The singularities of {found.label}",
        paragraph(code(found.definition)),
        _fates(found.closed_system),
        paragraph(starred and "∗ is a finite value other than 0."),
        facts(_system_facts(found.closed_system)),
    )


def _series(series: Series) -> Markup:
    basis = f"fitted with {series.fit.spare_terms} spare terms to {terms_text(series.terms[:8])}, …"
    return known(series.text, basis)


def _family_facts(found: Explanation) -> Iterator[tuple[str, object]]:
    yield "d(s)", _series(found.degrees)
    for number, entry in enumerate(found.exponents):
        raised = superscript(number)
        yield from ((f"u{raised}(s)", _series(entry.u)), (f"v{raised}(s)", _series(entry.v)))
    yield from _system_facts(found.closed_system)
    if proved := found.recurrence:
        verdict = "agrees" if proved.agrees_with_germs else "DISAGREES"
        basis = f"proved: {proved.source}. It {verdict} with the germs"
        yield "recurrence", known(joined(proved.equations, "<br>"), basis)
    if guessed := found.guessed_equation:
        verdict = "holds" if guessed.holds else "FAILS"
        basis = f"{verdict} on the {guessed.half_steps_checked} half-steps checked"
        yield "the paper's guess", known(guessed.equation, basis)


def family_html(found: Explanation) -> str:
    rows = []
    for orbit in found.orbits:
        unnamed = {s.name: s.description for s in orbit.stages if s.name.startswith("[")}
        legend = [f"{name}: {description}" for name, description in unnamed.items()]
        legend += [f"dimensions: {orbit.dimensions_known_by}"] * bool(unnamed)
        diagram = known(orbit.diagram, "; ".join(legend))
        rows.append((orbit.hypersurface, orbit.involution, diagram, orbit.fate_description))
    counted = [(o.unknown, o.hypersurface) for o in found.closed_system.orbits if o.unknown]
    return panel(
        f"The singularities of {found.label}",
        table(("hypersurface", "singular for", "orbit", "fate"), rows),
        paragraph("↣ is a blow-down, ⇝ a blow-up, and → neither."),
        facts(_family_facts(found)),
        paragraph("; ".join(f"{unknown} counts {surface}" for unknown, surface in counted)),
    )
