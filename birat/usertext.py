"""The one place where users' files are decoded and their free text is checked."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from birat.errors import InputError, quoted
from birat.integers import decimal
from birat.limits import MAX_FILE_BYTES

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A comment runs from # to the end of the line. A spreadsheet's error value is not one.
HASH_COMMENT = r"#(?!N/A|[A-Z/0]+[!?]).*"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))


def read_text(path: str | Path, *, max_bytes: int = MAX_FILE_BYTES, exact: bool = False) -> str:
    """Read a file however it was saved, with ``\\n`` line ends.

    Bytes that are not Unicode become U+FFFD, which is harmless in a title or a comment. With
    ``exact`` they are an error, for files whose words are stored.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {(error.strerror or 'error').lower()}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes:,} bytes")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "strict" if exact else "replace")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.strip("\ufeff\x1a") if exact else text.translate(_INVISIBLE)
    # Text copied from a Markdown page may bring its fences along.
    return re.sub(r"(?m)^```[\w-]*[ \t]*$", "", text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def as_text(value: object) -> str:
    """What a caller in Python gave, as they would have typed it: a list becomes ``a,b,c``."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(as_text, value))
    return decimal(value) if isinstance(value, int) else str(value)


def whole_number(value: object, what: str) -> int:
    if not re.fullmatch("-?[0-9]{1,30}", text := as_text(value)):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(text)


def one_line(text: str, what: str, limit: int) -> str:
    """Fold a name or a reason onto one line, refusing what could drive a terminal."""
    folded = " ".join(text.split())
    if not folded:
        raise InputError(f"{what} is empty")
    if len(folded) > limit:
        raise InputError(f"{what} is longer than the limit of {limit} characters")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in folded):
        raise InputError(f"{what} holds a control character")
    return folded
