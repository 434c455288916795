"""Half-steps of G and S with powers of ε kept apart for each row and each column.

Write x = R·x′·C, where R and C are diagonal powers of ε. Then J(x) = R⁻¹·J(x′)·C⁻¹ and
I(x) = C⁻¹·I(x′)·R⁻¹, so only the poles of x′ cost precision. The germs that meet a singularity at
every half-step soon have a regular x′, and from there on cost no more than a point.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add
from typing import Self

from flint import nmod, nmod_mat, nmod_poly

from birat.counting.orders import Step
from birat.engines.singularity.inverse import invert_matrix
from birat.engines.singularity.pattern_walks import HADAMARD
from birat.engines.singularity.series import Jet, PrecisionLost, group_sums, invert_entries, order
from birat.matrix_patterns.families import Family


@dataclass(frozen=True)
class ScaledPoint:
    """A scaled jet with one term, held as numbers because polynomials cost several times more."""

    entries: list[nmod]
    scaling: tuple[list[int], list[int]]
    precision = 1

    def truncated(self, precision: int) -> Self:
        return self

    def jet(self) -> Jet:
        return Jet([nmod_poly([entry], entry.modulus()) for entry in self.entries], 1, self.scaling)


class ScaledSteps:
    def __init__(self, family: Family, groups: Sequence[Sequence[int]]) -> None:
        self._q, self._pattern = family.q, family.pattern
        # x′ need not be symmetric, so it is held as a general matrix.
        self.general = Family("G", family.q).pattern
        self._cells = [[self._pattern.first_cells[c] for c in group] for group in groups]

    def __call__(self, state: Jet | ScaledPoint, involution: int) -> tuple[Jet | ScaledPoint, Step]:
        if isinstance(state, Jet) and state.precision == 1 and state.scaling:
            state = ScaledPoint([series[0] for series in state.coordinates], state.scaling)
        if isinstance(state, Jet):
            return self._jet_step(state, involution)
        return self._regular_step(state, involution) or self._jet_step(state.jet(), involution)

    def trace(self, jet: Jet, involution: int, length: int) -> list[Jet]:
        """A plain jet and its next images, as plain jets through their first-order terms."""
        jets = [jet]
        for j in range(length):
            jet = self._jet_step(jet, (involution + j) % 2)[0]
            assert jet.scaling is not None
            shifts = _scaled([0] * self._q**2, *jet.scaling)
            if jet.precision + min(shifts) < 2:
                raise PrecisionLost
            pairs = ((jet.coordinates[cell], shifts[cell]) for cell in self._pattern.first_cells)
            plain = [x.left_shift(k) if k >= 0 else x.right_shift(-k) for x, k in pairs]
            jets.append(Jet(plain, 2))
        return jets

    def _jet_step(self, jet: Jet, involution: int) -> tuple[Jet, Step]:
        if jet.scaling is None:
            zeros = [0] * self._q
            jet = Jet(self._pattern.fill(jet.coordinates), jet.precision, (zeros, zeros))
        assert jet.scaling is not None
        rows, columns = jet.scaling
        if involution == HADAMARD:
            inverse, inner = invert_entries(jet)
            pole, orders = max(inner), group_sums(_scaled(inner, rows, columns), self._cells)
        else:
            inverse, pole, determinant = invert_matrix(self.general, jet)
            orders = (determinant + sum(rows) + sum(columns),)
            rows, columns = columns, rows
        inverse, least = self._rescaled(inverse, [-r for r in rows], [-c for c in columns])
        return inverse, Step(pole - least, orders)

    def _regular_step(self, point: ScaledPoint, involution: int) -> tuple[ScaledPoint, Step] | None:
        """The half-step on numbers alone, unless x′ or its image is singular."""
        q, entries, (rows, columns) = self._q, point.entries, point.scaling
        try:
            if involution == HADAMARD:
                entries = [~entry for entry in entries]
                orders = group_sums([r + c for r in rows for c in columns], self._cells)
            else:
                entries = nmod_mat(q, q, entries, entries[0].modulus()).inv().entries()
                orders, rows, columns = (sum(rows) + sum(columns),), columns, rows
        except ZeroDivisionError:
            return None
        if not all(entries):
            return None
        pole = max(rows) + max(columns)
        scaling = [pole - r for r in rows], [-c for c in columns]
        return ScaledPoint(entries, scaling), Step(pole, orders)

    def _rescaled(self, jet: Jet, rows: list[int], columns: list[int]) -> tuple[Jet, int]:
        """Move each row's and column's power of ε into the scaling; also give the least order."""
        q, known = self._q, jet.precision
        inner = [order(series, known) for series in jet.coordinates]
        least, unread = min(zip(_scaled(inner, rows, columns), inner, strict=True))
        by_row = [min(inner[q * i : q * i + q]) for i in range(q)]
        by_column = [min(inner[q * i + j] - by_row[i] for i in range(q)) for j in range(q)]
        precision = known - max(by_row) - max(by_column)
        if unread >= known or precision < 1:
            raise PrecisionLost
        coordinates = jet.coordinates
        if precision < known:
            shifts = _scaled([0] * q * q, by_row, by_column)
            pairs = zip(coordinates, shifts, strict=True)
            coordinates = [series.right_shift(k).truncate(precision) for series, k in pairs]
        rows = [r + k - least for r, k in zip(rows, by_row, strict=True)]
        columns = [c + k for c, k in zip(columns, by_column, strict=True)]
        return Jet(coordinates, precision, (rows, columns)), least


def _scaled(orders: Sequence[int], rows: Sequence[int], columns: Sequence[int]) -> list[int]:
    shifts = [r + c for r in rows for c in columns]
    return list(map(add, orders, shifts))
