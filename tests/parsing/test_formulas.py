from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import birat
from birat.errors import InputError
from birat.parsing.evaluation import Evaluator
from birat.parsing.formula import parse_formula
from birat.runner import depth
from support import MAPS, computed, ints, parse_map


def value(text, q=7):
    return Evaluator(["x"], {"q": q, "a": 2})(parse_formula(text, ["q", "a"])).constant()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("q^2-4q+2", 23), ("q**2 − 4·q + 2", 23), ("q² - 4 q + 2", 23), ("(q-2)(q-2) - 2", 23),
        ("-q^2", -49), ("2^3^2", 512), ("q^-1", Fraction(1, 7)), ("q⁻²", Fraction(1, 49)), ("aq^2", 98),
        ("q^{2}a", 98), ("1.5q", Fraction(21, 2)), ("q/2/a", Fraction(7, 4)), ("(-1)^q", -1), ("q--a", 9),
    ],
)  # fmt: skip
def test_formulas_as_mathematicians_type_them(text, expected):
    assert value(text) == expected


def _combined(parts):
    def join(left, operator, right):
        (one, a), (other, b) = left, right
        return f"({one}){operator}({other})", {"+": a + b, "−": a - b, "*": a * b, "": a * b}[
            operator
        ]

    return st.builds(join, parts, st.sampled_from(["+", "−", "*", ""]), parts)


@given(
    st.recursive(
        st.just(("q", 7)) | st.integers(0, 99).map(lambda n: (str(n), n)), _combined, max_leaves=12
    )
)
def test_random_formulas_have_their_value(example):
    assert value(example[0]) == example[1]


@given(st.text("qa12+-*/^()²⁻. _", max_size=14))
def test_any_text_gives_a_value_or_a_clear_error(text):
    try:
        assert isinstance(value(text), Fraction)
    except InputError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("q + z", "unknown name 'z'.*column 5"), ("sqrt(q)", "unknown name 'sqrt'"), ("(q", "expected '\\)'"),
        ("2 3", "column 3"), ("1/2q", "two ways"), ("1/(q-7)", "zero denominator"), ("q^(1/2)", "whole"),
        ("9^9^9", "exponent"), ("((9^999)^999)^999", "bits"), ("(" * 99 + "1" + ")" * 99, "nesting"),
        ("-" * 999 + "1", "nesting"), ("1+" * 3000, "longer"), ("q.__class__", "unexpected"),
    ],
)  # fmt: skip
def test_a_bad_formula_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        value(text)


def test_a_formula_is_never_run_as_code(cli):
    cli.refusal(
        "compute", "--map", "y, __import__('pathlib').Path('ran').touch()", "--variables", "x,y"
    )
    assert not Path("ran").exists()


def test_one_map_has_one_permanent_label():
    spellings = [
        parse_map("y, -x+y+a/y^2", "x,y", {"a": 7}),
        parse_map("(v, (14 + 2v³ − 2uv²)/(2v²))", "u v"),
        parse_map("[y^3 : -x y^2 + y^3 + 7z^3 : y^2 z]", "x,y,z", homogeneous=True),
        parse_map("y, y - x + k/(2y^2)", "x,y", {"k": "28/2"}),
    ]
    assert {spelling.label for spelling in spellings} == {"M2.822116e17bc0"}
    assert parse_map("y, (y+a)/(x+b)", "x,y") == parse_map("y, (y+d)/(x+alpha)", "x,y")


@pytest.mark.parametrize("formulas", ["y, (y+a)/(x+b)", "-y/(2x), x^2/3 - 1/y", "2x/y^2, -1/(x*y)"])
def test_the_stored_formulas_read_back_as_the_same_map(formulas):
    mapping = parse_map(formulas, "x,y")
    assert parse_map(mapping.text(), mapping.variables) == mapping


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x+y, (x+y)^2"], "not dominant"), (["x, 0"], "not dominant"), (["1, 2"], "not dominant"),
        (["y, 1/(x-x)"], "zero denominator"), (["y, x/a", "--set", "a=0"], "zero denominator"),
        (["y"], "number of formulas"), (["y, bx"], "unknown name 'bx'"), (["y, sin(x)"], "'sin'"),
        (["i*x, y+x^2"], "√−1"), (["(u,v) -> (v, u)"], "leave out --variables"),
        (["y, x", "--set", "a=1"], "does not use"), (["y, ax", "--set", "a=pi"], "rational number"),
        (["y, x", "--set", "x=1"], "not a parameter"), (["y, x^300"], "limit"), (["y^2, x", "--homogeneous"], "homogeneous"),
        (["y, I*x+y^2", "--method", "height"], "rational coefficients"), (["y, (x+y+a+b+c+1)^200"], "limit"),
        (["y, y^2-x", "--iterations", "60", "--method", "line"], "limit"), (["y, x", "--name", "a\x1b[2J"], "control"),
    ],
)  # fmt: skip
def test_a_bad_map_is_refused(cli, arguments, cause):
    assert cause in cli.refusal("compute", "--variables", "x,y", "--map", *arguments)
    assert not Path("catalogue.db").exists()


def test_a_map_becomes_a_full_record(cli):
    known = MAPS["Bedford-Kim generic"]
    arguments = ("--map", "y, (y+a)/(x+b)", "--variables", "x,y", "--name", "Bedford–Kim")
    (record,) = cli.json("compute", *arguments)
    assert ints(record["degrees"][:23]) == known["degrees"]
    assert ints(record["minimal_polynomial"]) == known["minimal_polynomial"]
    assert abs(record["lambda_numeric"] - known["lambda"]) <= record["lambda_uncertainty"]
    assert [found["label"] for found in cli.json("find", "bedford")] == [record["label"]]
    assert [check["verdict"] for check in cli.json("check")] == ["out_of_scope"]


def test_a_late_cancellation_is_seen_while_terms_are_cheap():
    (record,) = birat.compute_map("x+1, y(x-20)/x", "x,y", method="line").records
    assert record.growth == "bounded"


def test_the_line_method_stops_at_its_budget_and_says_so(monkeypatch):
    monkeypatch.setattr(depth, "MAIN_BUDGET", 0.1)
    run = computed(parse_map("1/y^2, x/y", "x,y"), "line")
    assert run.note == f"its budget ended at iteration {run.iterations}"
