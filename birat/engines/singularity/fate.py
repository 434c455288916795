"""What becomes of a singular hypersurface, read from the orders of its germ."""

from collections.abc import Sequence
from itertools import accumulate

from birat.counting.orders import MapGeometry, Step


def is_hypersurface(geometry: MapGeometry, index: int, steps: Sequence[Step]) -> list[bool]:
    """For the start and after each half-step, whether the image is a hypersurface.

    It is one exactly when the Jacobian of the half-steps so far does not vanish on the germ.
    """
    changes = (geometry.contraction(index, j, step) for j, step in enumerate(steps))
    return [order == 0 for order in accumulate(changes, initial=0)]


def early_fate(geometry: MapGeometry, index: int, steps: Sequence[Step]) -> str:
    """What these steps alone show: "returns", "cycle", or else "open"."""
    seen = len(steps)
    if True in is_hypersurface(geometry, index, steps)[1:]:
        return "returns"
    last = max((j for j, step in enumerate(steps) if step.pole), default=0)
    for period in range(2, seen // 4 + 1, 2):
        start = 1 + max(
            (j for j in range(seen - period) if steps[j] != steps[j + period]), default=-1
        )
        if start <= seen // 2 and last >= start:
            return "cycle"
    return "open"
