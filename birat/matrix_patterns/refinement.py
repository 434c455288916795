"""Whether one pattern splits the classes of another, after some relabelling."""

from collections import Counter
from functools import cached_property, lru_cache
from operator import le

from birat.matrix_patterns.canonical import automorphisms, orbits
from birat.matrix_patterns.pattern import Pattern

_STEPS = 1000


def _largest_component(cells: list[tuple[int, int]]) -> int:
    components: list[int] = []
    for i, j in cells:
        joined = 1 << i | 1 << j
        apart = [rows for rows in components if not rows & joined]
        components = [*apart, joined | sum(rows for rows in components if rows & joined)]
    return max(rows.bit_count() for rows in components)


class _Shape:
    """What the search needs to know of one pattern, kept from one comparison to the next."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self.sizes = list(Counter(pattern.cells).values())
        self.columns = tuple(zip(*pattern.rows, strict=True))
        self._orbits: dict[frozenset[int], list[list[int]]] = {}
        # Sets of rows that only the identity keeps.
        self._bases: list[frozenset[int]] = []

    @cached_property
    def measures(self) -> list[tuple[int, ...]]:
        """For each class, numbers that can only grow when it is merged with others."""
        classes: list[list[tuple[int, int]]] = [[] for _ in self.sizes]
        for cell, number in enumerate(self.pattern.cells):
            classes[number].append(divmod(cell, self.pattern.q))
        return [
            (
                len(cells),
                sum(i == j for i, j in cells),
                sum(i != j for i, j in cells),
                sum(i != j and self.columns[i][j] == number for i, j in cells),
                _largest_component(cells),
            )
            for number, cells in enumerate(classes)
        ]

    @cached_property
    def masks(self) -> list[tuple[list[int], list[int]]]:
        """For each index and class, where the class lies in that row and in that column."""
        masks = [([0] * len(self.sizes), [0] * len(self.sizes)) for _ in self.columns]
        for i, row in enumerate(self.pattern.rows):
            for j, number in enumerate(row):
                masks[i][0][number] |= 1 << j
                masks[j][1][number] |= 1 << i
        return masks

    def orbit(self, row: int, fixed: frozenset[int]) -> list[int]:
        """Where the symmetries of the pattern that keep the fixed rows can take this one."""
        q = self.pattern.q
        if fixed not in self._orbits:
            if any(base <= fixed for base in self._bases):
                return [row]
            colours = tuple(i + 1 if i in fixed else 0 for i in range(q))
            self._orbits[fixed] = orbits(q, automorphisms(self.pattern, colours))
            if len(self._orbits[fixed]) == q:
                self._bases.append(fixed)
        return next(orbit for orbit in self._orbits[fixed] if row in orbit)


_shape = lru_cache(maxsize=256)(_Shape)


class _Search:
    """Places the rows of the fine pattern on those of the coarse one, one at a time.

    ``placed`` takes fine rows to coarse rows, ``host_of`` takes the fine classes met so far to
    coarse classes, and ``places`` gives the mask of the coarse rows still open to each other row.
    """

    def __init__(self, fine: _Shape, coarse: _Shape, steps: int) -> None:
        self.fine, self.coarse, self.steps = fine, coarse, steps
        # The coarse classes that each fine class could lie in.
        self.hosts = [
            {number for number, most in enumerate(coarse.measures) if all(map(le, least, most))}
            for least in fine.measures
        ]

    def can_fill(self, host_of: dict[int, int]) -> bool:
        """Whether the fine classes not yet met could fill what is left of each coarse class."""
        room = list(self.coarse.sizes)
        sums = [1] * len(room)
        for number, size in enumerate(self.fine.sizes):
            if number in host_of:
                room[host_of[number]] -= size
            else:
                for host in self.hosts[number]:
                    sums[host] |= sums[host] << size
        return all(left >= 0 and total >> left & 1 for left, total in zip(room, sums, strict=True))

    def _merged(
        self, placed: dict[int, int], row: int, host_of: dict[int, int]
    ) -> dict[int, int] | None:
        """``host_of`` with the classes that join this row to the placed ones, unless they clash."""
        fine, coarse, target = self.fine.pattern.rows, self.coarse.pattern.rows, placed[row]
        met, host_of = len(host_of), dict(host_of)
        for i, x in placed.items():
            pairs = (fine[i][row], coarse[x][target]), (fine[row][i], coarse[target][x])
            for number, host in pairs:
                if host_of.setdefault(number, host) != host or host not in self.hosts[number]:
                    return None
        return host_of if len(host_of) == met or self.can_fill(host_of) else None

    def _narrowed(
        self, placed: dict[int, int], host_of: dict[int, int], places: dict[int, int]
    ) -> dict[int, int] | None:
        """The places that agree with the known classes, unless a row of either side has none."""
        free = (1 << self.fine.pattern.q) - 1 - sum(1 << x for x in placed.values())
        known = [(i, *self.coarse.masks[x]) for i, x in placed.items()]
        narrowed, covered = {}, 0
        for row, mask in places.items():
            if row not in placed:
                mask &= free
                outward, inward = self.fine.pattern.rows[row], self.fine.columns[row]
                for i, in_row, in_column in known:
                    if inward[i] in host_of:
                        mask &= in_row[host_of[inward[i]]]
                    if outward[i] in host_of:
                        mask &= in_column[host_of[outward[i]]]
                if not mask:
                    return None
                narrowed[row] = mask
                covered |= mask
        return narrowed if covered == free else None

    def _choices(self, placed: dict[int, int], places: dict[int, int]) -> list[tuple[int, int]]:
        """The placements to branch on: any solution uses one of them."""
        rows, sizes, q = self.coarse.pattern.rows, self.coarse.sizes, self.coarse.pattern.q
        row = min(places, key=lambda row: places[row].bit_count())
        if places[row].bit_count() == 1:
            return [(row, x) for x in range(q) if places[row] >> x & 1]
        # A large class takes almost anything, so a contradiction shows soonest in a small one.
        target = min(
            (y for y in range(q) if y not in placed.values()),
            key=lambda y: -sum(1 / sizes[rows[x][y]] for x in placed.values()),
        )
        return [(row, target) for row, mask in places.items() if mask >> target & 1]

    def completes(
        self, placed: dict[int, int], host_of: dict[int, int], open_places: dict[int, int]
    ) -> bool | None:
        """Whether the other rows can be placed too, or None if the steps run out."""
        if len(placed) == self.fine.pattern.q:
            return True
        self.steps -= 1
        if self.steps < 0:
            return None
        if not (places := self._narrowed(placed, host_of, open_places)):
            return False
        choices = self._choices(placed, places)
        for row, target in choices:
            further = {**placed, row: target}
            if places[row] >> target & 1 and (merged := self._merged(further, row, host_of)):
                outcome = self.completes(further, merged, places)
                if outcome is not False or len(choices) == 1:
                    return outcome
                # The move fails, and so does its image under symmetries that keep what is placed.
                banned = sum(1 << x for x in self.coarse.orbit(target, frozenset(placed.values())))
                for other in self.fine.orbit(row, frozenset(placed)):
                    places[other] &= ~banned
        return False


def refines(finer: Pattern, coarser: Pattern, *, steps: int = _STEPS) -> bool | None:
    """Whether some relabelling of ``finer`` has each of its classes inside one of ``coarser``.

    A pattern refines itself. None means that this many steps of search did not decide.

    >>> bordered = Pattern.from_rows(["abb", "bcd", "bdc"])
    >>> refines(bordered, Pattern.from_rows(["aab", "aab", "bbc"]))
    True
    >>> refines(bordered, Pattern.from_rows(["abc", "cab", "bca"]))
    False
    """
    if finer.q != coarser.q or finer.size < coarser.size:
        return False
    if len(set(zip(finer.cells, coarser.cells, strict=True))) == finer.size:
        return True
    fine, coarse = _shape(finer), _shape(coarser)
    if finer.size == coarser.size and sorted(fine.measures) != sorted(coarse.measures):
        return False
    search = _Search(fine, coarse, steps)
    everywhere = dict.fromkeys(range(finer.q), (1 << finer.q) - 1)
    return all(search.hosts) and search.can_fill({}) and search.completes({}, {}, everywhere)
