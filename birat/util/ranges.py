"""Lists of whole numbers and ranges, such as "5-9, 11", as people write and read them."""

import re
from collections.abc import Iterable
from itertools import groupby

from birat.errors import InputError, quoted

# The first number, the sign of a range, and the last number.
RANGE = r"([0-9]{1,9})(?:\s*(-|–|−|…|\.\.\.?)\s*([0-9]{1,9})?)?"
_NO_END = 10**9


def parse_ranges(text: str, name: str, *, open_ended: bool = False) -> list[range]:
    """The ranges in a list of values of ``name``. If ``open_ended``, 5- means 5 and above.

    >>> parse_ranges("5..7, 11", "q")
    [range(5, 8), range(11, 12)]
    """
    found = []
    for part in (part.strip() for part in text.strip().strip(",").split(",")):
        match = re.fullmatch(RANGE, part)
        if match is None or (match[2] and not (match[3] or open_ended)):
            forms = f"7, 5-17, {'5-' if open_ended else '5..9'} or 5,7,11"
            raise InputError(f"cannot read {quoted(part)} as {name}: write {forms}")
        first, last = int(match[1]), int(match[3] or (_NO_END if match[2] else match[1]))
        if first > last:
            raise InputError(f"the range {part} is reversed: write {last}-{first}")
        found.append(range(first, last + 1))
    return found


def ranges_text(numbers: Iterable[int]) -> str:
    """
    >>> ranges_text([2, 3, 4, 7, 9, 10])
    '2–4, 7, 9–10'
    """
    consecutive = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in run] for _, run in consecutive]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
