"""What a page can answer with."""

from typing import Any, NamedTuple


class Page(NamedTuple):
    template: str
    context: dict[str, Any]
    status: int = 200


class Redirect(NamedTuple):
    path: str


class Download(NamedTuple):
    filename: str
    media_type: str
    text: str


Reply = Page | Redirect | Download


def problem(heading: str, message: str, status: int, command: str | None = None) -> Page:
    return Page("problem", {"heading": heading, "message": message, "command": command}, status)
