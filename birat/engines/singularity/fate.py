"""What becomes of a singular hypersurface, read from the orders of its germ."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from birat.engines.singularity.germ import MATRIX, Step
from birat.maps.custom import CustomPattern
from birat.maps.families import Family


class Fate(NamedTuple):
    # "returns", "cycle" or "open"
    kind: str
    description: str


def is_hypersurface(family: Family, involution: int, steps: Sequence[Step]) -> list[bool]:
    """For the start and after each half-step, whether the image is a hypersurface.

    It is one exactly when the Jacobian of the half-steps so far does not vanish on the germ. J
    keeps the form dx/Πxᵢ and I keeps dx/det^(n/r), where n counts the coordinates and r is the
    degree of the reduced determinant, and that gives the Jacobian's order.
    """
    n = family.size
    weights = (1, Fraction(n, n if family.is_cyclic else family.q))
    changes = [
        n * step.pole - 2 * weights[(involution + j) % 2 == MATRIX] * sum(step.orders)
        for j, step in enumerate(steps)
    ]
    return [order == 0 for order in accumulate(changes, initial=0)]


def fate(subject: Family | CustomPattern, involution: int, steps: Sequence[Step]) -> Fate:
    seen = len(steps)
    if (
        isinstance(subject, Family)
        and True in (flags := is_hypersurface(subject, involution, steps))[1:]
    ):
        count = flags.index(True, 1)
        return Fate("returns", f"comes back as a hypersurface at half-step {count}")
    last = max((j for j, step in enumerate(steps) if step.pole), default=0)
    for period in range(2, seen // 4 + 1, 2):
        start = 1 + max(
            (j for j in range(seen - period) if steps[j] != steps[j + period]), default=-1
        )
        if start <= seen // 2 and last >= start:
            return Fate(
                "cycle",
                f"settles into a cycle: its orders repeat every {period} half-steps "
                f"from half-step {start} through all {seen} followed",
            )
    if last < seen // 2:
        state = f"it met no singularity after half-step {last}"
    else:
        state = "it was still meeting singularities"
    return Fate("open", f"still open after {seen} half-steps: {state}")
