"""The first schema: append-only tables, and the views that are the stable SQL interface."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TYPES = {"text": sa.Text, "integer": sa.Integer, "real": sa.Double}

# Each column is "name type", with ? if it may be null and > before a table that it points to.
_TABLES = {
    "maps": "label text, pattern text?, q integer?, definition text?, canonical_form text",
    "map_names": "map_id integer >maps, name text",
    "runs": """uid text, map_id integer >maps, method text, effort text,
        requested_half_steps integer?, seed integer, primes text, iterations integer, status text,
        note text?, seconds real, started_at text, imported_from text?, versions text, terms text,
        half_step_terms text?, details text""",
    "retractions": "run_id integer >runs, reason text, created_at text",
    "records": """map_id integer >maps, version integer, created_at text, status text,
        lambda_known_by text, lambda_analytic real?, lambda_numeric real?, lambda_uncertainty real?,
        lambda_numeric_from text?, lambda_exact text?, lambda_digits text?, entropy real?,
        growth text?, growth_degree integer?, fit_status text, spare_terms integer?,
        generating_function text?, proof_source text?, change text, methods text, notes text,
        run_ids text, minimal_polynomial text?, numerator text?, denominator text?, degrees text?,
        half_step_degrees text?, heights text?""",
    "conjectures": """name text, version integer, created_at text?, standing text, statement text,
        scope text, claim text, definition text, scope_families text, scope_sizes text""",
    "verdicts": """conjecture_id integer >conjectures, record_id integer >records,
        other_record_id integer? >records, verdict text, expected text?, observed text?,
        expected_lambda real?, observed_lambda real?, detail text?""",
    "printed_values": """label text, source text, place text, quantity text, printed text,
        iterations integer?""",
}
_UNIQUE = {
    "maps": ["label"],
    "map_names": ["map_id", "name"],
    "runs": ["uid"],
    "retractions": ["run_id"],
    "records": ["map_id", "version"],
    "conjectures": ["name", "version"],
    "printed_values": ["label", "source", "place", "quantity"],
}
_INDEXES = [
    ("maps", ["pattern", "q"]),
    ("maps", ["q"]),
    ("runs", ["map_id"]),
    ("records", ["lambda_analytic"]),
    ("verdicts", ["conjecture_id", "record_id"]),
    ("verdicts", ["record_id"]),
    ("verdicts", ["verdict"]),
]

_CURRENT_RECORD = "r.version = (SELECT max(version) FROM records WHERE map_id = r.map_id)"
_CURRENT_CONJECTURE = "c.version = (SELECT max(version) FROM conjectures WHERE name = c.name)"
_DECIDED = "('consistent', 'consistent_numerically', 'inconsistent')"
_VERDICT_COLUMNS = """m.label, m.pattern, m.q, c.name AS conjecture, v.verdict, v.expected,
    v.observed, v.expected_lambda, v.observed_lambda, v.detail, r.version AS record_version,
    c.version AS conjecture_version"""
_VERDICT_TABLES = """conjectures c
    JOIN verdicts v ON v.conjecture_id = c.id
    JOIN records r ON r.id = v.record_id
    JOIN maps m ON m.id = r.map_id"""

_VIEWS = {
    "results": f"""
        SELECT m.label, m.pattern, m.q,
            (SELECT name FROM map_names WHERE map_id = m.id ORDER BY id LIMIT 1) AS name,
            r.version, r.status, r.lambda_known_by, r.lambda_analytic, r.lambda_exact,
            r.lambda_numeric, r.lambda_uncertainty, r.lambda_numeric_from, r.growth,
            r.growth_degree, r.entropy, r.generating_function, r.fit_status, r.spare_terms,
            r.minimal_polynomial, r.numerator, r.denominator, r.degrees, r.lambda_digits,
            r.proof_source, m.definition, r.created_at
        FROM maps m JOIN records r ON r.map_id = m.id
        WHERE {_CURRENT_RECORD}
        ORDER BY m.pattern NULLS LAST, m.q""",
    "degree_terms": f"""
        SELECT m.label, m.pattern, m.q, t.key AS n, t.value AS degree,
            length(t.value) + CAST('0.' || t.value AS REAL) AS size
        FROM maps m JOIN records r ON r.map_id = m.id, json_each(r.degrees) t
        WHERE {_CURRENT_RECORD}""",
    "conjecture_checks": f"""
        SELECT {_VERDICT_COLUMNS}
        FROM {_VERDICT_TABLES}
        WHERE {_CURRENT_CONJECTURE} AND {_CURRENT_RECORD} AND NOT EXISTS (
            SELECT 1 FROM verdicts WHERE conjecture_id = c.id AND record_id = r.id
                AND other_record_id > coalesce(v.other_record_id, 0)
        )""",
    "verdict_history": f"""
        SELECT {_VERDICT_COLUMNS}, om.label AS other_label, o.version AS other_version,
            max(r.created_at, coalesce(c.created_at, ''), coalesce(o.created_at, '')) AS judged_at
        FROM {_VERDICT_TABLES}
        LEFT JOIN records o ON o.id = v.other_record_id
        LEFT JOIN maps om ON om.id = o.map_id""",
    "conjecture_status": f"""
        SELECT c.name AS conjecture, c.version, c.standing,
            CASE WHEN k.inconsistent > 0 THEN 'counterexample'
                WHEN k.consistent + k.consistent_numerically > 0 THEN 'consistent'
                ELSE 'untested' END AS evidence,
            coalesce(k.consistent, 0) AS consistent,
            coalesce(k.consistent_numerically, 0) AS consistent_numerically,
            coalesce(k.inconsistent, 0) AS inconsistent,
            coalesce(k.inconclusive, 0) AS inconclusive,
            k.q_min, k.q_max, substr(k.least, 6) AS least_counterexample,
            c.statement, c.scope, c.claim
        FROM conjectures c LEFT JOIN (
            SELECT conjecture,
                sum(verdict = 'consistent') AS consistent,
                sum(verdict = 'consistent_numerically') AS consistent_numerically,
                sum(verdict = 'inconsistent') AS inconsistent,
                sum(verdict = 'inconclusive') AS inconclusive,
                min(CASE WHEN verdict IN {_DECIDED} THEN q END) AS q_min,
                max(CASE WHEN verdict IN {_DECIDED} THEN q END) AS q_max,
                min(CASE WHEN verdict = 'inconsistent' THEN printf('%05d', q) || label END) AS least
            FROM conjecture_checks WHERE verdict <> 'out_of_scope' GROUP BY conjecture
        ) k ON k.conjecture = c.name
        WHERE {_CURRENT_CONJECTURE}
        ORDER BY c.name""",
    "conjecture_gaps": f"""
        WITH decided AS (
            SELECT conjecture, pattern, q FROM conjecture_checks
            WHERE pattern IN ('G', 'S', 'C', 'CS') AND verdict IN {_DECIDED}
        ), reach AS (
            SELECT c.name, c.scope_sizes, f.value AS pattern, coalesce(
                (SELECT max(q) FROM decided WHERE conjecture = c.name AND pattern = f.value),
                (SELECT max(q) FROM decided WHERE conjecture = c.name)
            ) AS q_max
            FROM conjectures c, json_each(c.scope_families) f
            WHERE {_CURRENT_CONJECTURE}
            LIMIT -1
        )
        SELECT name AS conjecture, pattern, s.value AS q
        FROM reach, json_each(reach.scope_sizes) s WHERE s.value <= q_max
        EXCEPT SELECT conjecture, pattern, q FROM decided""",
}


def _column(table: str, description: str) -> sa.Column[Any]:
    name, kind, *targets = description.split()
    keys = [sa.ForeignKey(f"{target[1:]}.id", name=f"fk_{table}_{name}") for target in targets]
    return sa.Column(name, _TYPES[kind.rstrip("?")], *keys, nullable=kind.endswith("?"))


def _forbid_changes(table: str) -> None:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
    for action in ("UPDATE", "DELETE"):
        op.execute(
            f"CREATE TRIGGER {table}_no_{action.lower()} BEFORE {action} ON {table} {refuse}"
        )
    # INSERT OR REPLACE deletes without firing the trigger above.
    keys = [key for key in (["id"], _UNIQUE.get(table)) if key]
    taken = " OR ".join(
        f"EXISTS (SELECT 1 FROM {table} WHERE {' AND '.join(f'{c} = NEW.{c}' for c in key)})"
        for key in keys
    )
    op.execute(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {taken} {refuse}")


def upgrade() -> None:
    op.execute("PRAGMA application_id = 0x62697261")
    for table, columns in _TABLES.items():
        unique = _UNIQUE.get(table)
        op.create_table(
            table,
            sa.Column("id", sa.Integer, nullable=False),
            *(_column(table, column) for column in columns.split(",")),
            sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
            *([sa.UniqueConstraint(*unique, name=f"uq_{table}_{unique[0]}")] if unique else []),
        )
        _forbid_changes(table)
    for table, indexed in _INDEXES:
        op.create_index(f"ix_{table}_{indexed[0]}", table, indexed)
    for name, query in _VIEWS.items():
        op.get_bind().exec_driver_sql(f"CREATE VIEW {name} AS {query}")
