"""Integers as Unicode subscripts and superscripts."""

SUBSCRIPTS, SUPERSCRIPTS = "₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹"
# Tables for str.translate, back to plain digits.
FROM_SUBSCRIPTS = str.maketrans(SUBSCRIPTS, "0123456789")
FROM_SUPERSCRIPTS = str.maketrans("⁻" + SUPERSCRIPTS, "-0123456789")


def subscript(*indices: int) -> str:
    """
    >>> "x" + subscript(1, 10)
    'x₁,₁₀'
    """
    return ",".join(map(str, indices)).translate(str.maketrans("0123456789", SUBSCRIPTS))


def superscript(exponent: int) -> str:
    """
    >>> "10" + superscript(-12)
    '10⁻¹²'
    """
    return str(exponent).translate(str.maketrans("-0123456789", "⁻" + SUPERSCRIPTS))
