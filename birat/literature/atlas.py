"""The atlas's entries as maps, by label."""

from functools import cache
from typing import NamedTuple

from birat.errors import InputError
from birat.literature.entry_file import AtlasEntry, entries
from birat.maps.formula_map import FormulaMap
from birat.parsing.map_reader import map_of, spelled
from birat.parsing.spelling import Spelling


class AtlasMap(NamedTuple):
    entry: AtlasEntry
    spelling: Spelling
    mapping: FormulaMap


@cache
def atlas() -> dict[str, AtlasMap]:
    found: dict[str, AtlasMap] = {}
    for entry in entries():
        form, text = ("map", entry.map) if entry.map else ("recurrence", str(entry.recurrence))
        try:
            spelling = spelled(
                form,
                text,
                entry.variables,
                entry.values,
                entry.where,
                entry.index,
                entry.homogeneous,
            )
            mapping = map_of(spelling)
            if mapping.label in found:
                raise InputError(f"it is the same map as {found[mapping.label].entry.slug}.toml")
        except InputError as error:
            raise InputError(f"atlas entry {entry.slug}.toml: {error}") from None
        found[mapping.label] = AtlasMap(entry, spelling, mapping)
    return found
