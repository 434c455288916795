"""A typeset formula, read as a person would read it, has the value of the one that was typed."""

from xml.etree import ElementTree

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from birat.display.formulas import map_markup
from birat.display.mathml import Typesetter
from birat.errors import InputError
from birat.parsing.evaluation import Evaluator
from birat.parsing.formula import parse_formula
from birat.parsing.spelling import spelled
from birat.web.links import linked

VALUES = {"x": 37, "y": -101}


def reading(node):
    """Plain text that says what the page shows: a bar groups its sides, and nothing else does."""
    parts = [reading(child) for child in node]
    if node.tag == "mfrac" or node.get("class") == "fraction":
        return "(({})/({}))".format(*parts)
    if node.tag == "msup":
        return "{}^({})".format(*parts)
    return (node.text or "") + "".join(parts)


def value(text):
    plain = text.replace("−", "-").replace("·", "*")
    return Evaluator(["z"], VALUES)(parse_formula(plain, "xy")).constant()


FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "2", "13", "x^2"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("{}{}{}".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("-({})".format, inner)
        | st.builds("({})^{}".format, inner, st.sampled_from(["2", "(-1)"]))
    ),
    max_leaves=25,
)


@given(FORMULAS, st.booleans())
def test_typesetting_keeps_the_value(text, long):
    text = f"({text})*(1+x+y+x*y+13-x^2+y^2+2*x-y+x*y)/({text}+y*x*x*y)" if long else text
    try:
        expected = value(text)
    except InputError:
        reject()
    markup = Typesetter().flowing(parse_formula(text, "xy"))
    assert (
        value(reading(ElementTree.fromstring(f"<p>{markup}</p>".replace("<wbr>", "")))) == expected
    )


def test_a_recurrence_keeps_its_own_names_laws_and_values():
    spelling = spelled(
        "recurrence",
        r"u_{k+1} u_{k-1} = \alpha_1 u_k^2 + b[k] + eps",
        values=[("eps", "sqrt(2)")],
        where=["b[k+1] = 2*b[k]"],
    )
    lines, conditions, generic, _ = map_markup(spelling)
    shown = [part.striptags() for part in (*lines, *conditions, *generic)]
    assert shown == ["uk+1uk−1=α1uk2+bk+ε", "bk+1=2bk", "ε=2", "α1"]
    assert "<msqrt><mn>2</mn></msqrt>" in conditions[1]


@pytest.mark.parametrize(
    ("text", "targets"),
    [
        ("C.6, P4.3ae0b17f98f5 and CS.10.", ["/map/C.6", "/map/P4.3ae0b17f98f5", "/map/CS.10"]),
        ("CS.0007.CS.7, C. M. Viallet, U.S.1, G.5x, G.1.5, A1234567", []),
        ("(arXiv:math/0604521v2)", ["https://arxiv.org/abs/math/0604521v2"]),
        ("(see https://doi.org/10.1000/a(1)b).", ["https://doi.org/10.1000/a(1)b"]),
        ('doi:10.1000/a"onclick="x <b>A000045', ["https://doi.org/10.1000/a", "https://oeis.org/A000045"]),
    ],
)  # fmt: skip
def test_mentions_become_links_and_the_rest_stays_text(text, targets):
    tree = ElementTree.fromstring(f"<p>{linked(text, str)}</p>")
    assert [link.attrib for link in tree] == [{"href": target} for target in targets]
    assert "".join(tree.itertext()) == text
