"""An orbit's fate in words, and as the coarser code that ``singularities`` gives for a family."""

from flint import fmpz_poly

from birat.counting.orders import OPEN, RECURRENT, RETURNS, MapGeometry, SingularOrbit

# Nothing that is stored depends on this wording.
SHOWN_FATES = {
    "returns": "comes back as a hypersurface at {step} {followed}",
    "harmless": "harmless: it never falls into the indeterminacy set, by a cycle modulo {prime}",
    "open": "open: its orders obey no recurrence through all {followed} {step}s followed",
    "recurrent": "stays singular: its orders obey a recurrence from {step} {start} "
    "through all {followed} {step}s followed, with {spare} iterations spare",
    "regular": "does not come back, and meets no singular hypersurface after {step} {last} "
    "through all {followed} {step}s followed",
}


def fate_text(
    geometry: MapGeometry, orbit: SingularOrbit, wording: dict[str, str] = SHOWN_FATES
) -> str:
    turns_regular = orbit.fate == RECURRENT and orbit.recurrence == (1,)
    return wording["regular" if turns_regular else orbit.fate].format(
        step="half-step" if geometry.steps_per_iteration == 2 else "step",
        followed=orbit.followed,
        prime=orbit.cycle and orbit.cycle.prime,
        start=len(orbit.steps),
        spare=orbit.spare,
        last=max((j for j, step in enumerate(orbit.steps) if any(step.orders)), default=0),
    )


def coarse_fate(orbit: SingularOrbit) -> str:
    """``returns``, ``cycle`` if the orders become periodic and are not all 0, or ``open``."""
    _, factors = fmpz_poly(list(orbit.recurrence)).factor()
    if factors and all(power == 1 and factor.is_cyclotomic() for factor, power in factors):
        return "cycle"
    return RETURNS if orbit.fate == RETURNS else OPEN
