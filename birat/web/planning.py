"""Reword two of Datasette's queries, for which SQLite would otherwise sort the whole of a view."""

import re

_COUNT = re.compile(r"select count\(\*\) from \w+ ")
_PAGE = re.compile(
    r"(select [\w, ]+ from (?:results|conjecture_checks|verdict_history) ) "
    r"(limit \d+(?: offset \d+)?)"
)


def without_sorting(sql: str) -> str:
    """A query with the same rows. Only those for a table page with no filter or sort are changed.

    >>> without_sorting("select count(*) from results ")
    'select count(*) from results order by 1'
    """
    if _COUNT.fullmatch(sql):
        # SQLite drops a view's own order only where the query has another.
        return f"{sql}order by 1"
    if page := _PAGE.fullmatch(sql):
        # Every row meets this, but it has SQLite follow the index of labels, and stop early.
        return f"{page[1]}where likelihood(label_order >= '', 0.000001) {page[2]}"
    return sql
