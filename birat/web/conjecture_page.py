"""The page of one conjecture."""

from sqlalchemy.orm import Session

from birat.catalogue.queries import sql_rows
from birat.conjectures.ledger import versions_of
from birat.conjectures.report import conjecture_history, counts_text, ranges_text, statuses
from birat.conjectures.toml_file import to_toml
from birat.errors import quoted
from birat.web.formulas import claim_markup
from birat.web.replies import Page, Reply, problem

_MOST_COUNTEREXAMPLES = 100
_CHECKS = """
    SELECT * FROM conjecture_checks WHERE conjecture = :name AND verdict <> 'out_of_scope'
    ORDER BY q, label"""


def conjecture(session: Session, name: str) -> Reply:
    versions = versions_of(session, name)
    if not versions:
        return problem(
            "No such conjecture",
            f"There is none named {quoted(name)}. The home page lists them.",
            404,
        )
    current = versions[-1].conjecture
    (status,) = statuses(session, versions[-1:])
    checks = sql_rows(session, _CHECKS, name=name)
    verdicts = {(row["pattern"], row["q"]): row["verdict"] for row in checks}
    coverage = {}
    for code in current.scope.families:
        reach = max((q for pattern, q in verdicts if pattern == code), default=status.q_max or 0)
        coverage[code] = [
            (q, verdicts.get((code, q))) for q in sorted(current.scope.sizes) if q <= reach
        ]
    return Page(
        "conjecture",
        {
            "status": status,
            "claim_markup": claim_markup(current),
            "coverage": coverage,
            "custom": sum(row["pattern"] == "custom" for row in checks),
            "counterexamples": [row for row in checks if row["verdict"] == "inconsistent"][
                :_MOST_COUNTEREXAMPLES
            ],
            "history": conjecture_history(session, name),
            "toml": to_toml(current.definition),
            "counts_text": counts_text,
            "ranges_text": ranges_text,
        },
    )
