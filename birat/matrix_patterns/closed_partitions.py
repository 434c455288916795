"""The search behind the census and the cyclic patterns: partitions closed under x ↦ x³.

Let Q be a closed partition whose classes are all among the candidates, and P a closed partition
that Q strictly refines, such as the one with a single class. Some class A of Q lies strictly
inside a class of P. Cut A out of that class and close the result: Q, being closed, refines every
step, so A is never split, and the closure lies strictly nearer to Q. Repeating this reaches Q.
Where a symmetry permutes the candidates, one P from each of its orbits is enough.
"""

from collections.abc import Callable, Iterable

from birat.matrix_patterns.pattern import renumber

Cells = tuple[int, ...]
OnProgress = Callable[[int, int], object]


def _cut(cells: Cells, part: int, split: Callable[[Cells], Cells]) -> Cells | None:
    """The closure of a partition with this part cut out, or None if that splits the part."""
    first = part.bit_length() - 1
    cells = renumber([-1 if part >> cell & 1 else number for cell, number in enumerate(cells)])
    while (finer := split(cells)) != cells:
        if finer.count(finer[first]) < part.bit_count():
            return None
        cells = finer
    return cells


def _parts_inside(cells: Cells, parts: list[int]) -> list[int]:
    """The parts that lie strictly inside one class."""
    masks = [0] * len(cells)
    for cell, number in enumerate(cells):
        masks[number] |= 1 << cell
    holder = [0, *(masks[number] for number in cells)]
    return [part for part in parts if part & (mask := holder[part.bit_length()]) == part != mask]


def closed_partitions(
    length: int,
    candidates: Iterable[int],
    split: Callable[[Cells], Cells],
    orbit: Callable[[Cells], set[Cells]] = lambda cells: {cells},
    on_progress: OnProgress | None = None,
) -> dict[Cells, int]:
    """Closed partitions of range(length), one from each orbit, with the size of that orbit.

    They include all whose classes are among the candidates, which are bit masks. ``split`` is one
    step of the closure. OnProgress counts the numbers of classes that are finished.
    """
    whole = (0,) * length
    # A part that its own closure splits is a class of no closed partition.
    parts = [part for part in candidates if _cut(whole, part, split)]
    found = {whole: 1}
    seen = {whole}
    for size in range(1, length + 1):
        for cells in [cells for cells in found if max(cells) + 1 == size]:
            for part in _parts_inside(cells, parts):
                if (finer := _cut(cells, part, split)) and finer not in seen:
                    images = orbit(finer)
                    seen |= images
                    found[finer] = len(images)
        if on_progress:
            on_progress(size, length)
    return found
