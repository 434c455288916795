"""Read a sequence as people paste it, or from a file such as an OEIS b-file."""

import re

from birat.errors import InputError, quoted
from birat.integers import integer
from birat.limits import MAX_TERM_DIGITS, MAX_TERMS
from birat.usertext import HASH_COMMENT

_ELLIPSIS = re.compile(r"(?:\.{2,}|…|\\l?dots)[\s\])},;.]*\Z")
_NAMED_LIST = re.compile(r"^\s*[^\s=:]+\s*(?::=|=|:)\s*(?=[\[({]|[0-9]+\s*,\s*[0-9]+\s*,)")
_GROUPED = r"[0-9]{1,3}(?:[, \u00a0\u202f][0-9]{3})+"
_Line = tuple[int, str]


def parse_terms(text: str) -> tuple[int, ...]:
    """The terms of a list, or the second column of a table of n and dₙ.

    >>> parse_terms("[1, 9, 69, ...]"), parse_terms("# b-file\\n0 1\\n1 9\\n2 69")
    ((1, 9, 69), (1, 9, 69))
    """
    lines = _data_lines(text)
    rows = [(number, _words(line)) for number, line in lines]
    if sum(len(words) for _, words in rows) > 2 * MAX_TERMS:
        raise InputError(f"the sequence is longer than the limit of {MAX_TERMS} terms")
    several = len(rows) > 1
    table = [[_term(w, f"line {n}: " if several else "") for w in words] for n, words in rows]
    if _is_indexed(table):
        for (number, _), row, index in zip(rows, table, range(table[0][0], 2**63), strict=False):
            if len(row) != 2 or row[0] != index:
                raise InputError(f"line {number}: expected the index {index} and one term")
        terms = tuple(row[1] for row in table)
    elif len(table) > 2 and all(len(row) == 2 for row in table):
        if any(row[1] != index for index, row in enumerate(table, table[0][1])):
            raise InputError("there are two columns, and neither counts n upward by one")
        terms = tuple(row[0] for row in table)
    else:
        _refuse_grouped_digits(lines)
        terms = tuple(term for row in table for term in row)
    if not terms:
        raise InputError("no terms were given")
    if len(terms) > MAX_TERMS:
        raise InputError(f"the sequence is longer than the limit of {MAX_TERMS} terms")
    if min(terms) < 0:
        raise InputError(f"term {terms.index(min(terms)) + 1} is negative, and no degree is")
    return terms


def _data_lines(text: str) -> list[_Line]:
    text = re.sub(r"(?![0-9])\d", lambda digit: str(int(digit[0])), text)
    text = _ELLIPSIS.sub("", re.sub(HASH_COMMENT, "", text).replace("−", "-").rstrip()).rstrip(
        ". \n"
    )
    lines = [(n, _NAMED_LIST.sub("", line)) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if _words(line)]
    while len(lines) > 1 and _is_heading(lines[0][1]):
        del lines[0]
    return lines


def _is_heading(line: str) -> bool:
    """A title starts with a word, and does not end as a row of data would."""
    return not (
        re.match(r"[-+]?[0-9]", _words(line)[0]) or re.search(r"[,;\t] ?[0-9]{1,3}$", line.strip())
    )


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;|\[\](){}\"'\\]+", line)


def _term(word: str, place: str) -> int:
    match = re.fullmatch(r"\+?(-?[0-9]+)(?:\.00?)?", word)
    if match is None:
        raise InputError(f"{place}{quoted(word)} is not a whole number written out in full")
    if len(word) > MAX_TERM_DIGITS:
        raise InputError(f"{place}a term is longer than the limit of {MAX_TERM_DIGITS:,} digits")
    if re.fullmatch("0[0-9]{2}", match[1]):
        raise InputError(f"{place}{word} looks like part of a number: remove thousands separators")
    return integer(match[1])


def _is_indexed(table: list[list[int]]) -> bool:
    """Whether the lines start as n, dₙ. Any later line that does not is then an error."""
    if len(table) < 2 or any(len(row) != 2 for row in table[:2]):
        return False
    return (table[0][0] in (0, 1) and table[1][0] <= 3) or table[1][0] == table[0][0] + 1


def _refuse_grouped_digits(lines: list[_Line]) -> None:
    """3,309 may be one term or two, where the other terms are set apart in another way."""
    column = len(lines) > 2 and len(_words(lines[0][1])) == 1
    for number, line in lines:
        mixed = re.search(r",\s|;|[0-9]\s+[0-9]", line.strip()) and re.search(
            r"[0-9],[0-9]{3}\b", line
        )
        spaced = "," in line and re.search(r"[0-9][ \u00a0\u202f][0-9]{3}\b", line)
        if mixed or spaced or (column and re.fullmatch(_GROUPED, line.strip().strip('"'))):
            raise InputError(
                f"line {number}: digits seem to be grouped in threes, which could be one term or "
                "several: remove thousands separators"
            )
