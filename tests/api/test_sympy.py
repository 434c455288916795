"""SymPy's objects and NumPy's arrays, going in and coming out."""

from dataclasses import replace

import numpy as np
import pytest
import sympy
from samples import BY_LINE, RECURRENCES, by_line
from sympy import CRootOf, Eq, I, Lambda, Matrix, Rational, sqrt

import birat
from birat.parsing.map_reader import map_of
from birat.parsing.python_objects import spelling_of
from support import FAMILIES, ints

x, y, a, n, q, u = sympy.symbols("x y a n q u")
X, A = sympy.Function("x"), sympy.Function("a")
Y = sympy.IndexedBase("y")
PLASTIC = CRootOf(x**3 - x - 1, 0)


def label(formulas, variables=None, values=None, where=None, index=None, form="map"):
    return map_of(spelling_of(form, formulas, variables, values, where, index)).label


def test_f_and_lambda(sample_catalogue):
    found = birat.show("CS.7", db=sample_catalogue).sympy
    assert found.f == (1 + u + 3 * u**2) ** 2 / ((1 - u) * (1 + u + u**2) * (1 - 7 * u + u**2))
    assert (found.lambda_, found.minimal_polynomial) == ((7 + 3 * sqrt(5)) / 2, x**2 - 7 * x + 1)
    assert (found.map, found.laws, found.index) == (None, (), None)


def test_every_lambda_is_the_right_root(sample_catalogue):
    records = birat.list_records("CS", db=sample_catalogue)
    assert {len(record.minimal_polynomial) for record in records} >= {2, 3, 4}
    for record in records:
        assert float(record.sympy.lambda_) == pytest.approx(record.lambda_analytic)


def test_terms_go_on_only_by_a_confirmed_fit(sample_catalogue):
    record = birat.show("CS.9", db=sample_catalogue)
    known = tuple(ints(FAMILIES["CS.9"]["degrees"]))
    assert replace(record, degrees=known[:2]).terms(len(known)) == known
    assert (record.terms(0), len(record.terms(np.int64(3000)))) == ((), 3000)
    tentative = birat.fit([1, 2, 4, 8])
    assert (tentative.terms(3), tentative.sympy.f, tentative.sympy.lambda_) == (
        (1, 2, 4),
        None,
        None,
    )
    for count, cause in ((5, "only tentative"), (-1, "negative"), (2.5, "whole number")):
        with pytest.raises(birat.InputError, match=cause):
            tentative.terms(count)


def test_a_map_can_be_iterated():
    step, point = by_line("x[n+1]*x[n-1] = x[n] + a").sympy.map.subs(a, 1), (x, y)
    assert step(x, y) == (y, (y + 1) / x)
    for _ in range(5):
        point = tuple(map(sympy.cancel, step(*point)))
    assert point == (x, y)


@pytest.mark.parametrize(("equation", "options"), RECURRENCES)
def test_a_records_map_is_accepted_again(equation, options):
    record = by_line(equation, **options)
    found = record.sympy
    assert label(found.map, where=found.laws, index=found.index) == record.label


def test_the_rest_of_a_record_is_accepted_again(stocked):
    record = birat.show("CS.8")
    assert birat.compute_pattern(record.sympy.matrix, method="singularity").records == (record,)
    assert birat.show(record) == birat.history(record)[-1] == record
    assert birat.runs(record)[0].run.label == birat.singularities(record).label == "CS.8"
    assert birat.fit(record.terms(40)).sympy.f == record.sympy.f
    for other in (record, birat.show("CS.7"), birat.show("CS.6")):
        for query in (other.sympy.lambda_, np.array(other.degrees[:5]), Matrix(other.degrees[:5])):
            assert other in birat.find(query)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (([y, (y + a) / x], [x, y], {a: Rational(1, 2)}), "y, (y + 1/2)/x"),
        ((Matrix([y, (y + a) / x]), Matrix([x, y]), sympy.Dict({a: 3})), "y, (y + 3)/x"),
        ((np.array([y, (y + a) / x]), np.array(["x", "y"]), {"a": np.float32(0.1)}), "y, (y + 0.1)/x"),
        ((Lambda((x, y), (y, (y + I * sqrt(3)) / x)),), "y, (y + sqrt(-3))/x"),
        (({x: y, y: sympy.Poly(y**2 + x)},), "y, y^2 + x"),
        (([Y[1], (Y[1] + 1e-5) / Y[0]], [Y[0], Y[1]]), "y, (y + 0.00001)/x"),
        (([y, (y + sympy.GoldenRatio) / x], [x, y]), "y, (y + root(t^2 - t - 1))/x"),
        (([y, (y + sympy.cbrt(-1)) / x], [x, y]), "y, (y + root(t^2 - t + 1))/x"),
    ],
)  # fmt: skip
def test_a_map_is_that_of_its_text(given, text):
    assert label(*given) == label(text, "x,y")


@pytest.mark.parametrize(("number", "text"), [(PLASTIC, "t^3-t-1"), (sympy.cbrt(2), "t^3-2")])
def test_a_root_may_recur(number, text):
    expected = label("y, (y + t)/(x + t^2)", "x,y", {"t": f"root({text})"})
    assert label([y, (y + a) / (x + number**2)], [x, y], {a: number}) == expected


def test_a_term_of_a_sequence_names_the_index():
    expected = label("y, (y + a[n])/x", "x,y", where="a[n+1] = q*a[n]")
    assert label([y, (y + A(n)) / x], [x, y], where=Eq(A(n + 1), q * A(n))) == expected
    assert label([y, (y + (-1) ** n) / x], [x, y]) == label("y, (y + (-1)^n)/x", "x,y", index="n")


@pytest.mark.parametrize(
    "given",
    [
        (Eq(X(n + 1) * X(n - 1), X(n) + a),),
        (Y[n + 1] * Y[n - 1] - Y[n] - a, Y),
        (X(n + 2) * X(n) - X(n + 1) - a, X(n)),
        ([Eq(X(n + 1), Y[n]), Eq(Y[n + 1], (Y[n] + a) / X(n))], [X, Y]),
        (Eq(Matrix([X(n + 1), Y[n + 1]]), Matrix([Y[n], (Y[n] + a) / X(n)])),),
    ],
)
def test_a_recurrence_is_that_of_its_text(given):
    assert label(*given, form="recurrence") == label("y, (y + a)/x", "x,y")


@pytest.mark.parametrize(
    ("function", "given", "cause"),
    [
        (birat.compute_map, ([y, sympy.Symbol("xy") + x], [x, y]), "'xy' can be read two ways"),
        (birat.compute_map, ([y, sympy.Symbol("I") + x], [x, y]), "'I' can be read two ways"),
        (birat.compute_map, ([y, sympy.Dummy("a") + a * x], [x, y]), "two different symbols"),
        (birat.compute_map, ([y, sympy.E + x], [x, y]), "not an algebraic number"),
        (birat.compute_map, ([y, x + y**2], {x, y}), "a set has no order"),
        (birat.compute_map, (Lambda((x, y), (y, x)), [y, x]), "its own variables"),
        (birat.compute_map, ([Eq(x, y), Eq(y, x + 1)], [x, y]), "compute_recurrence"),
        (birat.compute_recurrence, (X(n + 1) == X(n),), "use Eq"),
        (birat.compute_recurrence, (X(n + 1) < X(n),), "not an equation"),
        (birat.compute_recurrence, (Eq(X(n), X(n)),), "reduced an equation to True"),
    ],
)
def test_what_would_be_misread_is_refused(function, given, cause):
    with pytest.raises(birat.InputError, match=cause):
        function(*given, **BY_LINE)


@pytest.mark.parametrize("whole", [sympy.Integer, np.int64])
def test_whole_numbers(stocked, whole):
    assert birat.show("CS.7", whole(1)).version == 1
    assert len(birat.list_records(np.array(["C", "CS"]), np.array([whole(4), whole(5)]))) == 4
    assert len(birat.singularities("CS", whole(5), half_steps=whole(30)).degrees.terms) > 30
    assert birat.patterns(whole(2))[0].q == 2
    assert birat.compute_missing("paper", whole(2), method="singularity").computed == 0
    assert birat.verify(sample=whole(0), db=":memory:").records == 0
