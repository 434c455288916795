"""The page of one conjecture."""

from sqlalchemy.orm import Session

from birat.catalogue.queries import sql_rows
from birat.conjectures.ledger import versions_of
from birat.conjectures.report import conjecture_history, counts_text, statuses
from birat.conjectures.toml_file import to_toml
from birat.display.formulas import claim_markup
from birat.errors import quoted
from birat.kinds.pattern import CUSTOM
from birat.util.ranges import ranges_text
from birat.web.related import short_names
from birat.web.replies import Page, Reply, problem

_MOST_COUNTEREXAMPLES, _MOST_CELLS = 100, 200
_CHECKS = """
    SELECT * FROM conjecture_checks WHERE conjecture = :name AND verdict <> 'out_of_scope'
    ORDER BY q IS NULL, q, label_order"""
# The rows of conjecture_checks that are outside the four families, by their pattern.
_OTHERS = {CUSTOM: ("Other patterns", "pattern=custom"), None: ("Maps", "pattern__isnull=1")}


def conjecture(session: Session, name: str) -> Reply:
    versions = versions_of(session, name)
    if not versions:
        message = f"There is none named {quoted(name)}. The home page lists them."
        return problem("No such conjecture", message, 404)
    current = versions[-1].conjecture
    (status,) = statuses(session, versions[-1:])
    checks = sql_rows(session, _CHECKS, name=name)
    against = [row for row in checks if row["verdict"] == "inconsistent"]
    of_families = {
        (row["pattern"], row["q"]): row for row in checks if row["pattern"] not in _OTHERS
    }
    coverage = {}
    for code, sizes in current.scope.cases.items():
        reach = max((q for pattern, q in of_families if pattern == code), default=status.q_max or 0)
        coverage[code] = [(q, of_families.get((code, q))) for q in sizes if q <= reach]
    others = [
        (title, condition, rows[:_MOST_CELLS], len(rows))
        for pattern, (title, condition) in _OTHERS.items()
        if (rows := [row for row in checks if row["pattern"] == pattern])
    ]
    return Page(
        "conjecture",
        {
            "status": status,
            "claim_markup": claim_markup(current),
            "coverage": coverage,
            "others": others,
            "names": short_names(session, [r["label"] for _, _, rows, _ in others for r in rows]),
            "counterexamples": against[:_MOST_COUNTEREXAMPLES],
            "history": conjecture_history(session, name),
            "toml": to_toml(current.definition),
            "counts_text": counts_text,
            "ranges_text": ranges_text,
        },
    )
