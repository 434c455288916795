"""The atlas's entries as maps, by label."""

from functools import cache
from typing import NamedTuple

from birat.errors import InputError
from birat.literature.entry_file import AtlasEntry, entries
from birat.maps.formula_map import FormulaMap
from birat.parsing.spelling import Spelling
from birat.util.validation import prefixed


class AtlasMap(NamedTuple):
    entry: AtlasEntry
    spelling: Spelling
    mapping: FormulaMap


@cache
def atlas_map(entry: AtlasEntry) -> AtlasMap:
    """Parsing all the entries takes a noticeable time, so callers that need a few ask for those."""
    from birat.parsing.map_reader import map_of

    with prefixed(f"atlas entry {entry.slug}.toml"):
        return AtlasMap(entry, entry.spelling, map_of(entry.spelling))


@cache
def atlas() -> dict[str, AtlasMap]:
    found: dict[str, AtlasMap] = {}
    for member in map(atlas_map, entries()):
        first = found.setdefault(member.mapping.label, member)
        if first is not member:
            raise InputError(
                f"atlas entry {member.entry.slug}.toml: it is the same map as "
                f"{first.entry.slug}.toml"
            )
    return found
