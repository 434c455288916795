"""Classes of patterns in a notebook."""

from collections.abc import Sequence

from birat.display.describe import plural
from birat.display.markup import columns, facts, panel
from birat.display.record_html import matrix
from birat.matrix_patterns.census import PatternClass
from birat.util.shown import html_of, html_of_list


@html_of.register
def _pattern(entry: PatternClass) -> str:
    rows = {
        "matrix": matrix(entry.subject.pattern),
        "classes": entry.classes,
        "orbit size": entry.orbit_size,
    }
    return panel(f"The pattern {entry.label}", facts(rows.items()))


@html_of_list.register(PatternClass)
def _patterns(entries: Sequence[PatternClass]) -> str:
    count = plural(sum(entry.orbit_size for entry in entries), "pattern")
    return panel(
        f"{count}, or {len(entries)} up to relabelling",
        columns(entries, "label", "rows", "classes", "orbit_size"),
    )
