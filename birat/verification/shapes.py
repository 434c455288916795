"""Checks on any JSON from outside: that its text is plain, and its times are real."""

import json
import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from birat.errors import InputError, quoted
from birat.util.validation import require

# What JSON writes as it is, and then what it writes as an escape.
_RAW_CONTROL = re.compile("[\x7f-\x9f\ud800-\udfff]")
_ESCAPED_CONTROL = re.compile(r"\\[bfnrtu]")
_TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{6}Z")
_FIRST_CLOCK = datetime(1970, 1, 1, tzinfo=UTC)

# What code raises when it is given data that it was not written for.
MALFORMED = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


def require_plain(value: Any) -> None:
    """Refuse what is not strict JSON, or could drive a terminal, anywhere in a value."""
    try:
        text = json.dumps(value, ensure_ascii=False, allow_nan=False)
    except ValueError:
        raise InputError("a number is NaN or infinite") from None
    require(
        not (_RAW_CONTROL.search(text) or _ESCAPED_CONTROL.search(text.replace("\\\\", ""))),
        "a text holds a control character or a lone surrogate",
    )


def moment(text: Any) -> datetime:
    """A time in the one form that birat writes, which also sorts as text."""
    if isinstance(text, str) and _TIME.fullmatch(text):
        with suppress(ValueError):
            if (found := datetime.fromisoformat(text)) >= _FIRST_CLOCK:
                return found
    raise InputError(f"{quoted(text)} is not a time such as 2000-01-31T23:59:59.000000Z")
