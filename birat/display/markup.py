"""The pieces of a notebook's displays. Any text in them is escaped."""

from collections.abc import Iterable, Sequence

from markupsafe import Markup, escape

from birat.util.shown import clipped

MOST_ROWS = 60
_MOST_CHARACTERS = 3000
_LEFT = "text-align:left;vertical-align:top;padding:.3em .6em;max-width:48em"


def joined(parts: Iterable[object], separator: str = "") -> Markup:
    return Markup(separator).join(escape(part) for part in parts if part)


def panel(heading: object, *parts: object) -> str:
    """The classes keep MathJax from reading a user's dollar signs."""
    frame = '<div class="birat tex2jax_ignore mathjax_ignore"><p><b>{}</b></p>{}</div>'
    return str(Markup(frame).format(heading, joined(parts)))


def paragraph(text: object) -> Markup:
    return Markup("<p>{}</p>").format(text) if text else Markup()


def code(text: str | None) -> Markup:
    shown = Markup('<code style="white-space:pre-wrap">{}</code>')
    return shown.format(clipped(text, _MOST_CHARACTERS)) if text else Markup()


def math(mathml: str) -> Markup:
    """``mathml`` is not escaped, so it must hold no user's text."""
    return Markup(f'<math displaystyle="true" style="font-size:115%">{mathml}</math>')


def known(value: object, basis: str | None) -> Markup:
    """A value, and under it how it is known."""
    return joined((value, basis and Markup("<small>{}</small>").format(basis)), "<br>")


def _cell(tag: str, content: object) -> Markup:
    return Markup(f'<{tag} style="{_LEFT}">{{}}</{tag}>').format("" if content is None else content)


def _table(rows: Iterable[Markup]) -> Markup:
    lines = joined(Markup("<tr>{}</tr>").format(row) for row in rows)
    return lines and Markup('<table style="margin-left:0">{}</table>').format(lines)


def facts(rows: Iterable[tuple[str, object]]) -> Markup:
    """Named values, without the empty ones."""
    return _table(_cell("th", name) + _cell("td", value) for name, value in rows if value)


def table(headings: Sequence[str], rows: Sequence[Sequence[object]], total: int = 0) -> Markup:
    """The first rows of ``total``, without the columns that are empty in them."""
    shown = rows[:MOST_ROWS]
    kept = [k for k in range(len(headings)) if any(row[k] not in (None, "") for row in shown)]
    lines = [joined(_cell("td", row[k]) for k in kept) for row in shown]
    head = [joined(_cell("th", headings[k]) for k in kept)] if shown else []
    hidden = max(total, len(rows)) - len(shown)
    return _table([*head, *lines]) + paragraph(hidden and f"… and {hidden} more.")


def words(name: str) -> str:
    return name.replace("_", " ")


def columns(items: Iterable[object], *names: str) -> Markup:
    """A table of these attributes."""
    values = ([getattr(item, name) for name in names] for item in items)
    rows = [[clipped(v, 160) if isinstance(v, str) else v for v in row] for row in values]
    return table(list(map(words, names)), rows)
