"""The Datasette plugin. It does nothing on an instance that serves no birat catalogue.

Datasette finds a plugin's templates only beside a package, so the hooks are named here.
"""

from birat.web.hooks import extra_css_urls, get_metadata, menu_links, register_routes, render_cell

__all__ = ["extra_css_urls", "get_metadata", "menu_links", "register_routes", "render_cell"]
