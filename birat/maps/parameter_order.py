"""The canonical order of a map's generic parameters. Labels hash it, so it must never change."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from birat.errors import InputError
from birat.limits import MAX_ORDERING_WORK

ParameterColours = tuple[int, ...]


class Occurrence(NamedTuple):
    """A monomial: what no renaming changes, the parameter whose law it is in, and its exponents."""

    place: Any
    owner: int | None
    exponents: tuple[int, ...]


def least_form(
    colours: ParameterColours, monomials: Sequence[Occurrence], form: Callable[[list[int]], Any]
) -> Any:
    """The least ``form(order)`` among the leaves of an individualisation-refinement search."""
    work = 0

    def refined(signatures: Sequence[Any]) -> ParameterColours:
        nonlocal work
        while True:
            rank = {signature: n for n, signature in enumerate(sorted(set(signatures)))}
            colours = tuple(rank[signature] for signature in signatures)
            work += (len(monomials) + 10) * len(colours)
            if work > MAX_ORDERING_WORK:
                raise InputError("the generic parameters are too alike to be ordered: set some")
            seen: list[list[Any]] = [[] for _ in colours]
            for place, owner, exponents in monomials:
                powers = sorted((colours[k], e) for k, e in enumerate(exponents) if e)
                whole = (place, -1 if owner is None else colours[owner], *powers)
                for k, exponent in enumerate(exponents):
                    if exponent or k == owner:
                        seen[k].append((exponent, k == owner, whole))
            signatures = [(c, *sorted(met)) for c, met in zip(colours, seen, strict=True)]
            if len(set(signatures)) == len(rank):
                return colours

    def children(colours: ParameterColours) -> list[list[tuple[int, bool]]]:
        shared = min((c for c, count in Counter(colours).items() if count > 1), default=None)
        chosen = (k for k, colour in enumerate(colours) if colour == shared)
        return [[(c, i != k) for i, c in enumerate(colours)] for k in chosen]

    def first_leaf(colours: ParameterColours) -> Any:
        while branches := children(colours):
            colours = refined(branches[0])
        return form(sorted(range(len(colours)), key=colours.__getitem__))

    def least(colours: ParameterColours) -> Any:
        # Branches with a leaf in common are images of each other, so one stands for them all.
        branches = {first_leaf(branch): branch for branch in map(refined, children(colours))}
        return min(map(least, branches.values())) if branches else first_leaf(colours)

    return least(refined(colours))
