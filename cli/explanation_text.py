"""The singularity analysis of a family, a pattern or a map, as text."""

import click

from birat.engines.singularity.orbits import Orbit
from birat.explain.closed_system import ClosedSystem, GermExplanation
from birat.paper.explanation import Explanation
from birat.paper.recurrence import ClosedRecurrence
from birat.util.integers import decimal
from birat.util.subscripts import superscript

from .output import print_fields, print_table

_SHOWN_POINTS = 12


def _print_orbit(orbit: Orbit, unknown: str | None) -> None:
    click.echo(
        f"\n{orbit.hypersurface}: singular for {orbit.involution}, "
        f"in a class of total degree {orbit.degree}"
    )
    print_fields([("orbit", orbit.diagram), ("fate", orbit.fate_description)])
    unnamed = dict.fromkeys(
        (stage.name, stage.description) for stage in orbit.stages if stage.name.startswith("[")
    )
    print_fields(unnamed)
    points = list(orbit.points.items())
    print_fields((name, list(point)) for name, point in points[:_SHOWN_POINTS])
    if len(points) > _SHOWN_POINTS:
        print_fields([("", f"and {len(points) - _SHOWN_POINTS} more points, in --json")])
    print_fields(
        [
            ("dimensions", orbit.dimensions_known_by if unnamed else None),
            ("pole orders", " ".join(map(str, orbit.poles[:24]))),
            ("counted by", unknown),
        ]
    )


def _print_recurrence(recurrence: ClosedRecurrence) -> None:
    click.echo(f"\nThe closed recurrence at p = {recurrence.p}, proved in {recurrence.source}")
    for equation in recurrence.equations:
        click.echo(f"  {equation}")
    click.echo("Its matrix, on (d, u⁰, u¹) at n − 1, …, n − 4:")
    width = max(len(str(entry)) for row in recurrence.matrix for entry in row)
    for row in recurrence.matrix:
        click.echo("  " + " ".join(f"{entry:>{width}}" for entry in row))
    click.echo(
        f"The characteristic polynomial of its square is {recurrence.characteristic_polynomial}."
    )
    click.echo(
        f"So λ is the largest modulus of a root of "
        f"{recurrence.quadratic_in_p} = {recurrence.quadratic}."
    )
    click.echo(
        f"The recurrence and λ {'agree' if recurrence.agrees_with_germs else 'DISAGREE'} "
        "with the germs."
    )


def print_explanation(found: Explanation, half_steps: int) -> None:
    click.echo(
        f"{found.label}: orbits of the singular hypersurfaces (↣ blow-down, ⇝ blow-up, → neither)"
    )
    if found.exponents:
        click.echo("Those of I are the same in Fourier coordinates, and are not repeated.")
    for orbit, counted in zip(found.orbits, found.closed_system.orbits, strict=True):
        _print_orbit(orbit, counted.unknown)

    columns = {"d": found.degrees}
    for letter in "uv":
        for number, entry in enumerate(found.exponents):
            columns[letter + superscript(number)] = getattr(entry, letter)
    click.echo(
        f"\nDegrees{' and exponents' if found.exponents else ''} after n half-steps, "
        "computed exactly"
    )
    print_fields(
        (
            ", ".join(name for name in list(columns)[1 + number :: len(found.exponents)]),
            ", ".join(f"x_{k}" for k in entry.coordinates),
        )
        for number, entry in enumerate(found.exponents)
    )
    print_table(
        ("n", *columns),
        ((n, *(decimal(s.terms[n]) for s in columns.values())) for n in range(half_steps + 1)),
    )
    spare = min(series.fit.spare_terms for series in columns.values())
    click.echo(f"\nGenerating functions, fitted with at least {spare} spare terms")
    for name, series in columns.items():
        click.echo(f"  {name}(s) = {series.text}")
    _print_system(found.closed_system)
    if found.recurrence:
        _print_recurrence(found.recurrence)
    if guessed := found.guessed_equation:
        verdict = "holds" if guessed.holds else "FAILS"
        click.echo(
            f"\nThe equation that the paper guessed, {guessed.equation}, "
            f"{verdict} on the {guessed.half_steps_checked} half-steps checked."
        )


def _print_system(system: ClosedSystem) -> None:
    if not system.equations:
        click.echo(
            f"\nThe count does not close: an orbit is open "
            f"after {system.followed_through} iterations."
        )
        return
    step = "half-steps" if system.variable == "s" else "iterations"
    click.echo(
        f"\nThe closed system, in generating functions over {step} ({system.variable}): "
        "E counts first meetings, and D degrees"
    )
    for equation in system.equations:
        click.echo(f"  {equation}")
    basis = (
        "certified for every n, provided that two random draws were generic"
        if system.certified
        else f"fitted, with {system.spare_terms} spare iterations "
        f"of the {system.followed_through} followed"
    )
    click.echo(f"It gives f(u) = {system.generating_function}, {basis}.")


def print_germs(found: GermExplanation) -> None:
    click.echo(f"{found.label}: {found.definition}")
    if not found.orbits:
        click.echo("It has no singular hypersurface.")
    for orbit in found.orbits:
        of_map = orbit.involution == "F"
        where = "" if of_map else f"singular for {orbit.involution}, in a class "
        click.echo(f"\n{orbit.hypersurface}: {where}of degree {orbit.degree}")
        cycle = orbit.cycle
        print_fields(
            [
                ("pattern", orbit.diagram),
                (
                    "singularity",
                    "confined" if orbit.confined else "not confined" + " so far" * (not cycle),
                ),
                ("fate", orbit.fate_description),
                (
                    "cycle",
                    cycle and f"from {list(cycle.point)}, with parameters {list(cycle.parameters)}",
                ),
                (
                    "factors lost" if of_map else "pole orders",
                    " ".join(map(str, orbit.poles)) or None,
                ),
                ("counted by", orbit.unknown),
            ]
        )
    if any("∗" in (orbit.diagram or "") for orbit in found.orbits):
        click.echo("\n∗ is a finite value other than 0.")
    _print_system(found.closed_system)
