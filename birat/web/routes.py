"""The site's addresses. Each page is a plain function of a session, run off the event loop."""

import asyncio
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

from datasette import Forbidden, Response

from birat.catalogue.database import reading
from birat.display import describe
from birat.errors import BiratError
from birat.web import conjecture_page, overview_pages, record_page
from birat.web.hooks import served_catalogue
from birat.web.replies import Download, Page, Redirect, Reply, problem

_VERDICT_MARKS = {
    "consistent": "✓",
    "consistent_numerically": "≈",
    "inconsistent": "✗",
    "inconclusive": "?",
    "out_of_scope": "∘",
}


def _view(page: Callable[..., Reply], *query_arguments: str) -> Callable[..., Any]:
    async def view(datasette: Any, request: Any) -> Any:
        database = served_catalogue(datasette)
        try:
            await datasette.ensure_permissions(
                request.actor, [("view-database", database.name), "view-instance"]
            )
        except Forbidden:
            return Response.text("Forbidden", status=403)
        arguments = {name: request.args.get(name) for name in query_arguments}
        arguments |= {name: unquote(value) for name, value in request.url_vars.items() if value}

        def answer() -> Reply:
            try:
                with reading(database.path, "browse") as session:
                    return page(session, **arguments)
            except BiratError as error:
                return problem("The catalogue cannot be read", str(error), 500)

        return await _respond(await asyncio.to_thread(answer), datasette, request, database.name)

    return view


async def _respond(reply: Reply, datasette: Any, request: Any, database: str) -> Any:
    if isinstance(reply, Redirect):
        return Response.redirect(datasette.urls.path(reply.path))
    if isinstance(reply, Download):
        headers = {
            "content-disposition": f'inline; filename="{reply.filename}"',
            "x-content-type-options": "nosniff",
        }
        return Response(
            reply.text, headers=headers, content_type=f"{reply.media_type}; charset=utf-8"
        )
    assert isinstance(reply, Page)
    shared = {
        "catalogue": database,
        "describe": describe,
        "marks": _VERDICT_MARKS,
        "absolute": lambda path: datasette.absolute_url(request, datasette.urls.path(path)),
    }
    html = await datasette.render_template(
        f"birat_{reply.template}.html", shared | reply.context, request=request
    )
    return Response.html(html, status=reply.status)


ROUTES = [
    (r"^/$", _view(overview_pages.home)),
    (r"^/about/?$", _view(overview_pages.about)),
    (r"^/search/?$", _view(overview_pages.search_results, "q")),
    (
        r"^/map/(?P<label>[^/]+)(?:/v(?P<version>[0-9]{1,9}))?(?:/(?P<language>[a-z]+))?/?$",
        _view(record_page.record, "version"),
    ),
    (r"^/conjecture/(?P<name>[^/]+)/?$", _view(conjecture_page.conjecture)),
]
