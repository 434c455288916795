"""The canonical form of the cyclic pattern abacadae…, worked out without the general search.

With q = 2m, its even differences are one class and each odd difference is a class. Colour
refinement learns nothing about it until all m even rows x₀ = 0, x₁, … and then one odd row y₀ are
singled out, so ``canonical_form`` tries about (m − 1)! leaves: far too many at q = 20.

At such a leaf the odd class cᵢ = y₀ − xᵢ has rank i, and the odd rows follow y₀ in the order of
the rank of −y. The search takes the leaf that is least in the ranks of (y − x, x − y), row by
row. Row x₀ is least exactly when each c stands next to −c, after c₀ = m if m is odd. That leaves
few enough orders to try, and the result is the form that the search would reach.
"""

from collections.abc import Iterator
from itertools import chain, permutations, product

from birat.matrix_patterns.pattern import Pattern


def _paired_orders(q: int) -> Iterator[list[int]]:
    own_negative = [q // 2] if q % 4 else []
    pairs = [((c, q - c), (q - c, c)) for c in range(1, q // 2, 2)]
    for arrangement in permutations(pairs):
        for choice in product(*arrangement):
            yield [*own_negative, *chain(*choice)]


def _leaf(classes: list[int]) -> tuple[list[int], list[int]]:
    """What the search compares, and the order of the rows, for this order of the odd classes."""
    q, first = 2 * len(classes), classes[0]
    rank = {c: place for place, c in enumerate(classes)}
    even = [(first - c) % q for c in classes]
    odd = [first, *(q - c for c in classes if q - c != first)]
    # The rank of y − x settles that of x − y, in the same way at every paired order.
    return [rank[(y - x) % q] for x in even for y in odd], even + odd


def _walk(pattern: Pattern, number: int) -> list[int]:
    """The rows reached in up to q steps from the first, along the cells of one class."""
    rows = [0]
    while len(rows) < pattern.q and number in pattern.rows[rows[-1]]:
        rows.append(pattern.rows[rows[-1]].index(number))
    return rows


def alternating_form(pattern: Pattern) -> Pattern | None:
    """``canonical_form(pattern)`` if it is a relabelling of abacad… with q ≥ 6, else None."""
    q = pattern.q
    if q < 6 or 2 * pattern.size != q + 2 or 2 * pattern.cells.count(0) != q * q:
        return None
    model = Pattern.from_rows([(j - i) % 2 and (j - i) % q for j in range(q)] for i in range(q))
    walks = (_walk(pattern, number) for number in range(1, pattern.size))
    if not any(len(set(rows)) == q and pattern.relabelled(rows) == model for rows in walks):
        return None
    return model.relabelled(min(map(_leaf, _paired_orders(q)))[1])
