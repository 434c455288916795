"""The atlas's entries as maps, by label."""

from functools import cache
from typing import NamedTuple

from birat.errors import InputError
from birat.literature.entry_file import AtlasEntry, entries
from birat.maps.formula_map import FormulaMap
from birat.parsing.map_reader import map_of
from birat.parsing.spelling import Spelling
from birat.util.validation import prefixed


class AtlasMap(NamedTuple):
    entry: AtlasEntry
    spelling: Spelling
    mapping: FormulaMap


@cache
def atlas() -> dict[str, AtlasMap]:
    found: dict[str, AtlasMap] = {}
    for entry in entries():
        with prefixed(f"atlas entry {entry.slug}.toml"):
            mapping = map_of(entry.spelling)
            if mapping.label in found:
                raise InputError(f"it is the same map as {found[mapping.label].entry.slug}.toml")
        found[mapping.label] = AtlasMap(entry, entry.spelling, mapping)
    return found
