"""A pattern as a PNG with one pixel for each cell, small enough to put hundreds on a page."""

import base64
import struct
import zlib
from colorsys import hls_to_rgb
from functools import lru_cache

from birat.matrix_patterns.pattern import Pattern

_MOST_COLOURS = 256


def _chunk(kind: bytes, content: bytes) -> bytes:
    body = kind + content
    return struct.pack(">I", len(content)) + body + struct.pack(">I", zlib.crc32(body))


def _colour(number: int) -> bytes:
    """The hues of a record's picture, darker since no number is written on them."""
    shades = hls_to_rgb(number * 137.5 % 360 / 360, 0.74 - number % 3 * 0.13, 0.55)
    return bytes(round(255 * shade) for shade in shades)


@lru_cache(maxsize=1024)
def thumbnail(pattern: Pattern) -> str:
    """A data: URL. Colours repeat only past 256 classes."""
    rows = (bytes([0, *(number % _MOST_COLOURS for number in row)]) for row in pattern.rows)
    image = b"".join(
        [
            b"\x89PNG\r\n\x1a\n",
            _chunk(b"IHDR", struct.pack(">IIBBBBB", pattern.q, pattern.q, 8, 3, 0, 0, 0)),
            _chunk(b"PLTE", b"".join(map(_colour, range(min(pattern.size, _MOST_COLOURS))))),
            _chunk(b"IDAT", zlib.compress(b"".join(rows), 9)),
            _chunk(b"IEND", b""),
        ]
    )
    return f"data:image/png;base64,{base64.b64encode(image).decode()}"
