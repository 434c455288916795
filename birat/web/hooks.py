"""Datasette's hooks. They load the rest of birat only once a catalogue is being served."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markupsafe import Markup, escape
from pluggy import HookimplMarker

from birat.catalogue import APPLICATION_ID
from birat.web.metadata import INTEGER_LISTS, site_metadata

# Importing datasette for its own marker could load this plugin before its hooks exist.
hookimpl = HookimplMarker("datasette")

_APPLICATION_ID = slice(68, 72)
# Keeps Datasette's rows on one line, and its column descriptions from filling the first screen.
_TABLE_STYLE = """
dl.column-descriptions { max-height: 9em; overflow-y: auto; font-size: .85em; }
dl.column-descriptions { max-width: 60em; padding: .4em .8em; border: 1px solid #ccc; }
@media (min-width: 577px) {
  table.rows-and-columns td { white-space: nowrap; max-width: 34em; overflow-x: auto; }
}"""


@cache
def _is_catalogue(path: str) -> bool:
    try:
        with Path(path).open("rb") as file:
            return int.from_bytes(file.read(100)[_APPLICATION_ID]) == APPLICATION_ID
    except OSError:
        return False


def served_catalogue(datasette: Any) -> Any:
    """The first of Datasette's databases that is a birat catalogue, or None."""
    databases = getattr(datasette, "databases", {}).values()
    return next((db for db in databases if db.path and _is_catalogue(str(db.path))), None)


@hookimpl
def get_metadata(datasette: Any) -> dict[str, Any]:
    database = served_catalogue(datasette)
    return site_metadata(database.name) if database else {}


@hookimpl
def register_routes(datasette: Any) -> list[tuple[str, Any]]:
    if served_catalogue(datasette) is None:
        return []
    from birat.web.routes import ROUTES

    return ROUTES


@hookimpl
def menu_links(datasette: Any) -> list[dict[str, str]]:
    pages = (
        {"Home": "/", "Search": "/search", "About": "/about"} if served_catalogue(datasette) else {}
    )
    return [{"label": label, "href": datasette.urls.path(path)} for label, path in pages.items()]


@hookimpl
def render_cell(value: Any, column: str, database: str, datasette: Any) -> Markup | None:
    """Link labels and conjectures, and show lists of big integers whole."""
    catalogue = served_catalogue(datasette)
    if catalogue is None or catalogue.name != database or not isinstance(value, str):
        return None
    link = Markup('<a href="{}">{}</a>')
    if column in ("label", "other_label", "least_counterexample") and re.fullmatch(
        r"[A-Z0-9]+\.[0-9a-f]+", value
    ):
        return link.format(datasette.urls.path(f"/map/{value}"), value)
    if column == "conjecture" and re.fullmatch(r"[\w-]+", value):
        return link.format(datasette.urls.path(f"/conjecture/{value}"), value)
    if column in INTEGER_LISTS and re.fullmatch(r'\["-?[0-9]+"(,"-?[0-9]+")*\]', value):
        return escape(", ".join(json.loads(value)))
    return None


@hookimpl
def extra_css_urls(datasette: Any) -> list[str]:
    return [f"data:text/css,{quote(_TABLE_STYLE)}"] if served_catalogue(datasette) else []
