"""The relabellings that keep each class of a pattern in place."""

import random
from collections.abc import Iterator
from itertools import islice
from math import prod
from typing import Any

from birat.matrix_patterns.pattern import Pattern

# A permutation is a table for bytes.translate, which composes them quickly.
_IDENTITY = bytes(range(256))
# Draws for each row, so that a cycle is missed with a chance below e⁻⁴² < 10⁻¹⁸.
_DRAWS = 42
# Draws for each row that are not quite uniform, but need no preparation.
_QUICK_DRAWS = 4


def _layered_graph(pattern: Pattern) -> tuple[Any, list[int]]:
    """A coloured graph with those symmetries: layer k draws bit k of each cell's class."""
    import igraph

    q, layers = pattern.q, range(max(1, (pattern.size - 1).bit_length()))
    edges = [(i, i + k * q) for k in layers[1:] for i in range(q)]
    for k in layers:
        edges += [
            (k * q + i, k * q + j)
            for i, row in enumerate(pattern.rows)
            for j, number in enumerate(row)
            if number >> k & 1 and i != j
        ]
    colours = [k * pattern.size + pattern.rows[i][i] for k in layers for i in range(q)]
    return igraph.Graph(len(colours), edges, directed=True), colours


def _is_full_cycle(permutation: bytes, q: int) -> bool:
    length, point = 1, permutation[0]
    while point:
        length, point = length + 1, permutation[point]
    return length == q


def _random_products(generators: list[bytes], rng: random.Random) -> Iterator[bytes]:
    """Elements of the group, by product replacement: well mixed, but not exactly uniform."""
    pool, element = [*generators, *[_IDENTITY] * 4], _IDENTITY
    while True:
        one, other = rng.sample(range(len(pool)), 2)
        pool[one] = pool[one].translate(pool[other])
        element = element.translate(pool[one])
        yield element


def _transversals(elements: Iterator[bytes], order: int, q: int) -> list[list[bytes]]:
    """Lists such that each element of the group is one product of a member from each."""
    levels = [{point: _IDENTITY} for point in range(q)]
    while prod(map(len, levels)) < order:
        element = next(elements)
        for point, level in enumerate(levels):
            if element[point] not in level:
                level[element[point]] = bytes.maketrans(element, _IDENTITY)
                break
            element = element.translate(level[element[point]])
    return [list(level.values()) for level in levels if len(level) > 1]


def has_full_cycle(pattern: Pattern) -> bool:
    """Whether one of these relabellings takes all q rows round a single cycle.

    A q-cycle commutes only with its q powers, so its conjugates are one in q of any group that
    holds it. Uniform draws therefore find one, however large the group is.
    """
    q = pattern.q
    graph, colours = _layered_graph(pattern)
    generators = [bytes(g[:q]) + _IDENTITY[q:] for g in graph.automorphism_group(color=colours)]
    rng = random.Random(q)
    elements = _random_products(generators, rng)
    if any(_is_full_cycle(element, q) for element in islice(elements, _QUICK_DRAWS * q)):
        return True
    order = graph.count_automorphisms(color=colours)
    if order % q:
        return False
    levels = _transversals(elements, order, q)
    if order <= _DRAWS * q:
        trials = [_IDENTITY]
        for level in levels:
            trials = [element.translate(step) for element in trials for step in level]
    else:
        trials = [_IDENTITY] * (_DRAWS * q)
        for level in levels:
            trials = list(map(bytes.translate, trials, rng.choices(level, k=len(trials))))
    return any(_is_full_cycle(element, q) for element in trials)
