"""A numeric λ with an uncertainty, from a sequence too short or too noisy to fit.

The uncertainty is an empirical rule, not a bound. The tests hold it to known values.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil, exp, floor, log, log10

# Heights differ from a multiple of the degrees by accidental factors of about this many bits.
_HEIGHT_NOISE = 24
# Degrees are exact, but a regular start may come before the first cancellation.
_DEGREE_NOISE = 2
# An exact value this many uncertainties away contradicts an estimate.
CONTRADICTION = 3


@dataclass(frozen=True)
class Estimate:
    value: float
    uncertainty: float

    def __str__(self) -> str:
        """
        >>> print(Estimate(6.9, 0.39), Estimate(117.0, 20.0), sep="; ")
        6.90 ± 0.39; 117 ± 20
        """
        places = max(0, _places(self.uncertainty))
        return f"{self.value:.{places}f} ± {self.uncertainty:.{places}f}"

    def distance(self, value: float) -> float:
        """How many uncertainties away a value is."""
        return abs(value - self.value) / self.uncertainty


def estimate_growth(sizes: Sequence[int], *, noisy: bool) -> Estimate | None:
    """λ from at least two iterations: of heights if ``noisy``, else of degrees.

    >>> estimate_growth([1, 9, 69, 481, 3309, 22689, 155521], noisy=False)
    Estimate(value=6.8541, uncertainty=0.0026)
    """
    if len(sizes) < 3 or min(sizes) < 1 or max(sizes) > min(sizes[:3]) * 10**250:
        return None
    ratios = [Fraction(after, before) for before, after in pairwise(sizes)]
    noise = float(Fraction(_HEIGHT_NOISE if noisy else _DEGREE_NOISE, sizes[-2]))
    value, uncertainty = _steady(ratios, noise) or _slow(sizes, noise)
    return _rounded(value, max(uncertainty, value * 1e-9))


def _steady(ratios: Sequence[Fraction], noise: float) -> tuple[float, float] | None:
    """Ratios of differences, where the growth is plainly exponential."""
    n, last, before = len(ratios), float(ratios[-1]), float(ratios[-2])
    # For growth like nᵏ, log(ratio) falls as 1/n, and this extrapolation gives about 0.
    limit = log(last) - (n - 1) * abs(log(before / last))
    if min(ratios[-3:]) < 1.5 or limit < (2.2 if n == 2 else min(0.8 * log(last), 1.4)):
        return None
    differences = [float((b - 1) * a / (a - 1)) for a, b in pairwise(ratios[-3:])]
    value = differences[-1]
    drift = max(abs(last - float(ratio)) for ratio in ratios[-max(2, n // 3) :])
    spread = 2 * abs(value - last) + (drift / 3 + value / 15 if n == 2 else drift / 2)
    # Ratios that settle like 1/n, and not geometrically, have about n steps' drift still to come.
    if n > 3 and abs(last - before) > abs(before - float(ratios[-3])) / 2:
        spread += 1.5 * n * abs(last - before)
    return value, spread + value * noise


def _slow(sizes: Sequence[int], noise: float) -> tuple[float, float]:
    """Mean growth over late windows; the interval reaches 1 unless nᵏ is ruled out."""
    n = len(sizes) - 1
    logs = [log(max(sizes[: k + 1])) for k in range(n + 1)]
    width = max(1, n // 4)
    late, early = ((logs[k] - logs[k - width]) / width for k in (n, n - width))
    high = (
        max(
            late,
            early if n > 2 else 0,
            logs[n] - logs[n - 1],
            (logs[n] - logs[n // 2]) / (n - n // 2),
        )
        + min(noise, 1) / width
    )
    high += 1 / n
    if n >= 12 and late * n > 6 and late > 0.9 * early:
        return exp(late), exp(late) * (4 * abs(late - early) + 1 / n + noise / width)
    value = exp(max(0.0, late - (n / width - 1.5) * max(0.0, early - late)))
    return value, max(value - 1, exp(high) - value)


def _places(uncertainty: float) -> int:
    return 1 - floor(log10(uncertainty))


def _rounded(value: float, uncertainty: float) -> Estimate:
    """Two digits of uncertainty, rounded up, and the value to match."""
    places = _places(uncertainty)
    unit = 10.0**-places
    return Estimate(round(value, places), round(ceil(uncertainty / unit + 0.5) * unit, places))
