"""The result of verifying a catalogue, in a notebook."""

from birat.display.describe import plural
from birat.display.markup import columns, facts, known, panel
from birat.util.shown import html_of
from birat.verification.catalogue_check import Verification


@html_of.register
def _verification(found: Verification) -> str:
    caveat = "these fits would miss a later drop: computing them again follows their orbits"
    rows = {
        "recomputed": ", ".join(found.recomputed),
        "by the line method alone": found.line_only and known(", ".join(found.line_only), caveat),
        "now read differently": ", ".join(found.misread),
    }
    return panel(
        f"{plural(found.records, 'record')} checked: {plural(len(found.problems), 'problem')}",
        columns(found.problems, "kind", "where", "message"),
        facts(rows.items()),
    )
