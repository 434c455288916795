"""A record's map or pattern as a function ``step``, ready to iterate."""

from collections.abc import Iterator

from birat.algebra.notation import CODE, polynomial_text
from birat.catalogue.record import Record
from birat.display.languages import Language
from birat.maps.formula_map import GENERATOR, INDEX, FormulaMap
from birat.matrix_patterns.pattern import Pattern


def map_code(language: Language, record: Record) -> Iterator[str]:
    kind = record.kind
    if mapping := kind.formulas():
        yield from _formulas(language, mapping)
    elif pattern := kind.picture(record.q or 0):
        yield from _pattern(language, pattern)


def _pattern(language: Language, pattern: Pattern) -> Iterator[str]:
    def numbered(row: tuple[int, ...]) -> str:
        return ", ".join(str(number + language.base) for number in row)

    yield language.comment.format(
        f"A point lists the {pattern.size} entries of a matrix, which pattern puts in their cells."
    )
    first = pattern.rows[0]
    if all(row == first[-i:] + first[:-i] for i, row in enumerate(pattern.rows)):
        yield language.assigned("first_row", language.sequence.format(numbered(first)))
        yield language.assigned("pattern", language.circulant.format(q=pattern.q))
    else:
        yield language.assigned("pattern", language.matrix(map(numbered, pattern.rows)))
    yield language.comment.format("step is K: it inverts each entry, and then the matrix.")
    yield language.pattern_step
    yield from _line(language, pattern.size, "GF(2^31 - 1)", chart=False, moving=False)


def _formulas(language: Language, mapping: FormulaMap) -> Iterator[str]:
    remark, field = language.comment.format, "QQ"
    if mapping.is_algebraic:
        minimal, field = mapping.field.minimal_polynomial, f"{GENERATOR}.parent()"
        text = polynomial_text(minimal, language.unknown, CODE, descending=True)
        yield remark("Each root of this polynomial gives the same degrees.")
        yield language.assigned(GENERATOR, language.generator.format(text))
    if constants := mapping.constants:
        yield remark(f"Random values stand for the generic {', '.join(constants)}. Set any others.")
        yield language.assigned("parameters", language.listed(language.draw for _ in constants))
    laws = mapping.laws()
    if len(mapping.phases) > 1:
        laws.setdefault(INDEX, f"{INDEX} + 1")
    if laws:
        yield remark(
            f"A point ends with {', '.join(laws)}, which step also advances. "
            "They may start from these generic values."
        )
        # The first of two phases is that of even n.
        starts = (f"2*({language.draw})" if name == INDEX else language.draw for name in laws)
        yield language.assigned("moving", language.listed(starts))
    point = [*mapping.variables, *laws]
    image = [*mapping.formulas(), *(law or language.draw for law in laws.values())]
    yield remark(f"step takes a point {language.listed(point)} to its image.")
    yield language.map_step(point, constants, language.listed(image))
    yield from _line(language, mapping.size - 1, field, chart=True, moving=bool(laws))


def _line(language: Language, size: int, field: str, *, chart: bool, moving: bool) -> Iterator[str]:
    if language.line_degrees:
        yield language.comment.format(
            "line_degrees(2) finds the degrees through n = 2 afresh, by iterating a random line."
        )
        yield language.line_degrees.format(
            size=size,
            field=field,
            draw=language.draw,
            chart="[1]" if chart else "[]",
            moving="moving" if moving else "[]",
        )
