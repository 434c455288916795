"""The canonical form of a pattern under relabelling rows and columns together.

The form is the least leaf of an individualisation-refinement search whose rules are all in this
file. BLISS (through igraph) supplies automorphisms, which only prune branches with equal leaves.
So no version of the library can change a form. Labels are hashes of these forms and are
permanent: the refinement, the choice of cell and the order of leaves must never change.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from birat.matrix_patterns.pattern import Pattern

Colours = tuple[int, ...]


def _ranks(signatures: Sequence[Any]) -> Colours:
    rank = {signature: n for n, signature in enumerate(sorted(set(signatures)))}
    return tuple(rank[signature] for signature in signatures)


def _refine(pattern: Pattern, colours: Colours) -> tuple[Any, Colours]:
    """Split colours of rows and of classes by each other; return an invariant and row colours."""
    rows, indices = pattern.rows, range(pattern.q)
    classes: Colours = (0,) * pattern.size
    while True:
        cells: list[list[tuple[int, int, int]]] = [[] for _ in classes]
        for i in indices:
            for j in indices:
                cells[rows[i][j]].append((colours[i], colours[j], classes[rows[j][i]]))
        new_classes = _ranks([(c, *sorted(seen)) for c, seen in zip(classes, cells, strict=True)])
        signatures = [
            (
                colours[i],
                new_classes[rows[i][i]],
                *sorted(
                    (colours[j], new_classes[rows[i][j]], new_classes[rows[j][i]]) for j in indices
                ),
            )
            for i in indices
        ]
        new_colours = _ranks(signatures)
        if new_colours == colours and new_classes == classes:
            return sorted(signatures), colours
        colours, classes = new_colours, new_classes


def automorphisms(pattern: Pattern, colours: Colours | None = None) -> list[list[int]]:
    """Generators of the relabellings that keep the pattern, and the rows' colours if given."""
    import igraph

    q = pattern.q
    colours = colours or (0,) * q
    first_cell, first_class = 2 * q, 2 * q + q * q
    edges = [(i, q + i) for i in range(q)]
    for cell, number in enumerate(pattern.cells):
        ends = (cell // q, q + cell % q, first_class + number)
        edges.extend((first_cell + cell, end) for end in ends)
    graph = igraph.Graph(first_class + pattern.size, edges)
    paint = [3 + colour for colour in colours] + [0] * q + [1] * (q * q) + [2] * pattern.size
    return [generator[:q] for generator in graph.automorphism_group(color=paint)]


@lru_cache(maxsize=256)
def class_symmetries(pattern: Pattern) -> list[list[int]]:
    """Generators of the automorphisms, as permutations of the classes."""
    places = [divmod(cell, pattern.q) for cell in pattern.first_cells]
    return [[pattern.rows[g[i]][g[j]] for i, j in places] for g in automorphisms(pattern)]


def orbits(count: int, permutations: Iterable[Sequence[int]]) -> list[list[int]]:
    """The orbits on range(count) of the group that the permutations generate."""
    moves = list(permutations)
    seen: set[int] = set()
    found = []
    for start in range(count):
        if start not in seen:
            orbit = [start]
            seen.add(start)
            for point in orbit:
                fresh = {move[point] for move in moves} - seen
                seen |= fresh
                orbit.extend(fresh)
            found.append(sorted(orbit))
    return found


def _branches(pattern: Pattern, colours: Colours) -> list[tuple[Any, Colours]]:
    """Single out each row of the first colour that is shared, up to symmetry."""
    target = min(colour for colour, count in Counter(colours).items() if count > 1)
    return [
        _refine(pattern, _ranks([(colour, i != orbit[0]) for i, colour in enumerate(colours)]))
        for orbit in orbits(pattern.q, automorphisms(pattern, colours))
        if colours[orbit[0]] == target
    ]


@lru_cache(maxsize=1024)
def canonical_form(pattern: Pattern) -> Pattern:
    """The same pattern for every relabelling of this one.

    >>> one = Pattern.from_rows(["abb", "bcd", "bdc"])
    >>> other = Pattern.from_rows(["cdb", "dcb", "bba"])
    >>> canonical_form(one) == canonical_form(other)
    True
    """
    frontier = [_refine(pattern, (0,) * pattern.q)[1]]
    while len(set(frontier[0])) < pattern.q:
        branches = [branch for colours in frontier for branch in _branches(pattern, colours)]
        least = min(invariant for invariant, _ in branches)
        frontier = [colours for invariant, colours in branches if invariant == least]
    leaves = (
        pattern.relabelled(sorted(range(pattern.q), key=colours.__getitem__))
        for colours in frontier
    )
    return min(leaves, key=lambda leaf: leaf.cells)
