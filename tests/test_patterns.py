import random
from itertools import product

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from birat.errors import InputError
from birat.maps import canonical
from birat.maps.admissibility import closure
from birat.maps.canonical import canonical_form
from birat.maps.census import census
from birat.maps.custom import identify
from birat.maps.families import Family
from birat.maps.pattern import Pattern, renumber
from birat.maps.pattern_file import parse_patterns, read_patterns
from support import CENSUS, FAMILIES, ints, pattern, write

TABLE = pattern("abb bcd bdc")


def shuffled(original, seed):
    return original.relabelled(random.Random(seed).sample(range(original.q), original.q))


@st.composite
def any_patterns(draw, largest=6):
    q, classes = draw(st.integers(2, largest)), draw(st.integers(1, 4))
    cells = draw(st.lists(st.integers(0, classes), min_size=q * q, max_size=q * q))
    return Pattern(renumber(cells))


@pytest.mark.parametrize(("q", "total", "classes"), [(2, 4, 4), (3, 17, 9), (4, 166, 42)])
def test_the_census(cli, q, total, classes):
    listed = cli.json("patterns", q)
    assert (sum(entry["orbit_size"] for entry in listed), len(listed)) == (total, classes)
    known = {identify(pattern(rows)).label for rows in CENSUS if len(rows.split()) == q}
    assert {entry["label"] for entry in listed} == known


def test_the_census_agrees_with_inverting_every_2x2_pattern_in_sympy():
    admissible = set()
    for cells in {renumber(cells) for cells in product(range(4), repeat=4)}:
        matrix = sympy.Matrix(2, 2, [sympy.Symbol(f"x{c}") for c in cells])
        ties = set(zip(cells, matrix.adjugate(), strict=True))
        if matrix.det().expand() != 0 and len(ties) == len(set(cells)):
            admissible.add(cells)
    assert admissible == {entry.subject.pattern.cells for entry in census(2)}


@given(any_patterns(), st.integers())
def test_relabelling_keeps_the_canonical_form(original, seed):
    assert canonical_form(shuffled(original, seed)) == canonical_form(original)


@given(any_patterns(4))
def test_the_canonical_form_is_a_relabelling(original):
    orders = (o for o in product(range(original.q), repeat=original.q) if len(set(o)) == len(o))
    assert canonical_form(original) in {original.relabelled(order) for order in orders}


@pytest.mark.parametrize("code", ["G", "S", "C", "CS"])
@pytest.mark.parametrize("q", [5, 30])
def test_a_relabelled_family_gets_the_family_label(code, q):
    assert identify(shuffled(Family(code, q).pattern, q)).label == f"{code}.{q}"


def test_the_form_does_not_depend_on_what_the_library_returns(monkeypatch):
    patterns = [shuffled(pattern(rows), 1) for rows in CENSUS] + [Family("CS", 12).pattern]
    with_library = list(map(canonical_form, patterns))
    monkeypatch.setattr(canonical, "automorphisms", lambda *_: [])
    assert list(map(canonical_form.__wrapped__, patterns)) == with_library


def test_labels_never_change():
    assert identify(pattern("abb bcd bdc")).label == "P3.20f733a4eedd"
    assert identify(pattern("abbc dace ecad cbba")).label == "P4.3ae0b17f98f5"


@given(any_patterns(4))
def test_the_closure_is_stable_under_the_inverse(original):
    closed = closure(original)
    assert len(set(zip(closed.cells, original.cells, strict=True))) == closed.size
    values = random.Random(0).sample(range(1, 10**6), closed.size)
    matrix = sympy.Matrix(closed.q, closed.q, closed.fill(values))
    if matrix.det():
        assert len(set(zip(closed.cells, matrix.inv(), strict=True))) == closed.size


def test_an_inadmissible_pattern_is_refused_with_two_cells_and_a_refinement(cli):
    message = cli.refusal("compute", "--pattern-file", write("p.txt", "abb\nbab\nbbc\n"))
    assert "cells (1, 2) and (1, 3)" in message
    assert "abc bac ccd" in message
    (record,) = cli.json("compute", "--pattern-file", "p.txt", "--refine", "--iterations", 2)
    assert record["label"] == identify(pattern("abc bac ccd")).label


def test_a_singular_pattern_says_so(cli):
    assert "singular" in cli.refusal("compute", "--pattern", "ab ab")


@pytest.mark.parametrize(
    "text",
    [
        "abb\nbcd\nbdc", "abb bcd bdc", "abb/bcd/bdc", "x y y\ny z w\ny w z", "0,1,1\n1,2,3\n1,3,2",
        "0;1;1;\n1;2;3;\n;;;\n1;3;2;", "10\t11\t11\n11\t12\t13\n11\t13\t12", "011\n123\n132",
        "My nice pattern\na b b\nb c d\nb d c", "Pattern\n\nabb\nbcd\nbdc", "Pattern,,\na,b,b\nb,c,d\nb,d,c",
        '"a","b","b"\n"b","c","d"\n"b","d","c"', "0.0 1.0 1\n1 2 3\n01 3 2", "[0 1 1; 1 2 3; 1 3 2]",
        "[[0,1,1],[1,2,3],[1,3,2]]", "m = [['a','b','b'],\n ['b','c','d'],\n ['b','d','c'],]",
        "{{a,b,b},{b,c,d},{b,d,c}} (* a note [[ *)", '["abb", "bcd", "bdc"]', "[0 1 1]\n[1 2 3]\n[1 3 2]",
        '{"degrees": [1, 5], "matrix": [[0,1,1],[1,2,3],[1,3,2]]}', "Matrix([[0,1,1],[1,2,3],[1,3,2]])",
        "A title (q = 3)\n[[0,1,1],[1,2,3],[1,3,2]]", "[ [ 0, 1, 1 ], [ 1 .. 3 ], [ 1, 3, 2 ] ];",
        "rec( Table := [[1,1],[1,-1]],\n RelationMatrix := [[0,1,1],[1,2,3],[1,3,2]], Id := 3 )",
    ],
)  # fmt: skip
def test_tables_as_people_write_them(text):
    assert [table.pattern for table in parse_patterns(text)] == [TABLE]


@given(any_patterns(), st.sampled_from([" ", ",", ";", "\t", "", ", "]), st.booleans())
def test_any_table_survives_being_written_out(original, separator, letters):
    rows = (separator.join("abcde"[c] if letters else str(c) for c in row) for row in original.rows)
    assert parse_patterns("\n".join(rows))[0].pattern == original


@given(st.text("ab01 ,;\n[]{}()\"':=#.", max_size=40))
def test_any_text_gives_square_tables_or_a_clear_error(text):
    try:
        tables = parse_patterns(text)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert all(table.pattern.q**2 == len(table.pattern.cells) for table in tables)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding):
    path = tmp_path / "p.csv"
    path.write_bytes("Motif préféré\r\n\r\na;b;b\r\nb;c;d\r\nb;d;c\r\n".encode(encoding))
    assert read_patterns(path) == [identify(TABLE)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("abb\nbc\nbdc", "line 2 has 2"), ("a b\nb c d\nb d c", "line 1 has 2"),
        ("a b c\nd e f\ng h i\nj k l", "not square"), ("a,,b\nb,c,d\nb,d,c", "line 1 has an empty"),
        ("A title here now\na b b\nb c\nb d c", "line 3"), ("a -b\nb a", "'-b' is not a label"),
        ("[[0,1],\n[1]]", "line 2"), ("[[0,1],\n[1,0]", "never closed"), ("[[0,1),[1,0]]", "expected"),
        ("a b; 2b a", "'2b' is not a label"), ("ab cd ef", "3 rows of 2"), ("# nothing", "no table"), ("[" * 50, "limit"), ("\n".join(["a" * 65] * 65), "limit"),
    ],
)  # fmt: skip
def test_a_bad_table_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_patterns(text)


def test_a_gap_file_with_several_matrices_gives_a_record_for_each(cli):
    pentagon = [list(row) for row in shuffled(Family("CS", 5).pattern, 2).rows]
    text = f"# two of ours\nlist :=\n[\n# No. 1\n[[0,1,1],[1,2,3],[1,3,2]]\n,\n# No. 2\n{pentagon}\n];\n"
    first, second = cli.json("compute", "--pattern-file", write("two.g", text))
    assert (first["pattern"], first["q"], set(first["methods"])) == (
        "custom",
        3,
        {"singularity", "line", "height"},
    )
    assert ints(first["numerator"]) == CENSUS["abb bcd bdc"]["numerator"]
    assert (second["label"], ints(second["degrees"][:10])) == ("CS.5", FAMILIES["CS.5"]["degrees"])


def test_a_census_is_catalogued_and_meets_both_claims(cli):
    assert len(cli.json("compute", "--census", 3, "--method", "singularity")) == 9
    for claim in ("small-patterns", "general-is-largest"):
        assert [check["verdict"] for check in cli.json("check", claim)] == ["consistent"] * 9
