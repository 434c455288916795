"""The plots of a record."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest
import sympy

import birat
from birat.algebra.algebraic import Algebraic
from birat.figures.growth import distances


def markers(figure):
    """The number of points in each trace. Every other path is a sample in the key."""
    paths = ElementTree.fromstring(figure.svg).iterfind("{*}path[@class='trace']")
    return [path.get("d").count("M") for path in paths][::2]


def test_distances_are_right_far_below_any_float():
    terms = [int(sympy.fibonacci(n)) for n in range(1, 2001)]
    found = distances(terms, Algebraic((-1, -1, 1)))
    for n in (1, 50, 1999):
        # |F(n+1)/F(n) − φ| = 1/(φⁿ F(n)).
        product = sympy.Rational(found[n]) * terms[n - 1] * sympy.GoldenRatio**n
        assert float(product.n(20)) == pytest.approx(1, rel=1e-5)
    figure = birat.fit(terms).plot("ratios")
    assert markers(figure) == [1999] and "10⁻⁶⁰⁰" in figure.svg


@pytest.mark.parametrize(
    ("terms", "title", "words", "count"),
    [
        ([n * n + 1 for n in range(12)], "Distance", "exponent 2", 11),
        ([1, 2, 2] * 5, "Ratios", "bounded", 14),
        ([10 ** (100 * n) for n in range(8)], "Ratios", "Each equals λ exactly", 7),
        ([1, 3, *(2**n for n in range(2, 12))], "Distance", "exactly 0 at n = 3 to 11", 2),
        ([1, 1, 2, 5, 14, 42, 132, 429], "How the ratios settle", "No exact λ", 6),
    ],
)
def test_each_kind_of_growth_has_its_plot(terms, title, words, count):
    figure = birat.fit(terms).plot("ratios")
    assert figure.title.startswith(title) and words in figure.caption
    assert markers(figure) == [count]


@pytest.mark.parametrize(("what", "seen"), [("growth", 5), ("ratios", 4)])
def test_degrees_from_the_fit_are_marked(sample_catalogue, what, seen):
    record = replace(birat.show("CS.9", db=sample_catalogue), exact_through=4)
    figure = record.plot(what)
    assert markers(figure) == [seen, len(record.degrees) - 5]
    assert "from the fit" in figure.svg and "past n = 4 follow from the fit" in figure.caption


def test_a_plot_that_cannot_be_made_is_refused():
    for what, cause in (("ratios", "too few"), ("pie", "use growth or ratios")):
        with pytest.raises(birat.InputError, match=cause):
            birat.fit([1]).plot(what)
