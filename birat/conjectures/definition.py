"""Check a conjecture's definition key by key, and build the conjecture from it."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from birat.catalogue.record import Findings
from birat.conjectures import claims
from birat.conjectures.conditions import conditions_on
from birat.conjectures.conjecture import Conjecture, failure_text
from birat.conjectures.expression import Expression
from birat.conjectures.scope import (
    EVERY_MAP,
    EVERY_PATTERN,
    Scope,
    scope_collection,
    scope_descriptions,
    scope_patterns,
)
from birat.errors import InputError, quoted
from birat.limits import (
    MAX_CONJECTURE_NAME_LENGTH,
    MAX_FORMULA_LENGTH,
    MAX_LISTED_ITEMS,
    MAX_Q,
    MAX_TEXT_LENGTH,
)
from birat.matrix_patterns.families import family_code
from birat.parsing.formula import NAME, Formula, names_in, parse_formula
from birat.util import validation as v

STANDINGS = ("open", "proved", "refuted")
_RELATIONS = {"at_most": "≤", "at_least": "≥", "less_than": "<", "greater_than": ">"}
_CLAIM_KEYS = {
    "root": ("polynomial",),
    "generating_function": ("formula",),
    "same_lambda": ("other",),
    "same_degrees": ("other",),
    "bound": (*_RELATIONS, *(f"{key}_pattern" for key in _RELATIONS)),
    "minimal_degree": ("at_most",),
}


def _text(value: Any, limit: int = MAX_TEXT_LENGTH) -> str:
    """A number may stand without quotes."""
    return str(v.text(limit)(str(value) if type(value) in (int, float) else value))


def _texts(value: Any) -> list[str]:
    items = value if isinstance(value, list) else [value]
    v.require(len(items) <= MAX_LISTED_ITEMS, f"more than the limit of {MAX_LISTED_ITEMS} items")
    return list(map(_text, items))


def _listed(value: Any) -> list[str]:
    return [part for item in _texts(value) for part in item.split(",")]


def _condition(value: Any) -> str:
    if isinstance(value, list) and value and all(isinstance(item, int) for item in value):
        value = ",".join(map(str, value))
    return " and ".join(_texts(value))


def _name(value: Any) -> str:
    most = MAX_CONJECTURE_NAME_LENGTH
    if not re.fullmatch(rf"[A-Za-z0-9][A-Za-z0-9_-]{{0,{most - 1}}}", name := _text(value)):
        raise InputError(f"use up to {most} ASCII letters, digits, hyphens and underscores")
    return name


def _is_abbreviation(name: str) -> bool:
    return name not in ("q", "x", "u") and bool(re.fullmatch(NAME, name))


_FORMULA = partial(_text, limit=MAX_FORMULA_LENGTH)
_WHERE = v.mapping(_is_abbreviation, _FORMULA, MAX_LISTED_ITEMS)
_CLAIM = v.table(
    {"type": _text}, {"where": _WHERE, **dict.fromkeys(sum(_CLAIM_KEYS.values(), ()), _FORMULA)}
)
_SCOPE = v.table(
    {},
    {
        "patterns": _listed,
        "q": _condition,
        "collection": lambda value: scope_collection(_text(value)),
        "descriptions": lambda value: scope_descriptions(_listed(value)),
        "classes": _condition,
    },
)


def build_conjecture(table: dict[str, Any]) -> Conjecture:
    given = v.table(
        {"name": _name, "statement": _text, "scope": _scope, "claim": _claim},
        {"standing": lambda value: v.one_of(STANDINGS)(_text(value).lower()), "references": _texts},
    )(table)
    name, statement, scope = given["name"], given["statement"], given["scope"]
    standing, references = given.get("standing", "open"), given.get("references", [])
    if standing != "open" and not references:
        cause = f"a conjecture that is {standing} needs its source in references"
        raise v.InvalidValue("standing", cause)
    claim, stored = given["claim"]
    _try_out(claim, scope, f"claim.{list(stored)[1]}")
    definition = {
        "name": name,
        "statement": statement,
        "standing": standing,
        "references": references,
        "scope": scope.definition,
        "claim": stored,
    }
    where = tuple(stored.get("where", {}).items())
    return Conjecture(name, statement, standing, tuple(references), scope, claim, where, definition)


def _scope(table: Any) -> Scope:
    given = _SCOPE(table)
    if set(given) <= {"q"}:
        raise v.InvalidValue("patterns", "this key is missing, and so is scope.collection")
    collection, classes = given.get("collection"), given.get("classes", "all")
    with v.at("patterns"):
        default = EVERY_MAP if collection == "atlas" else EVERY_PATTERN
        patterns = scope_patterns(given.get("patterns", [default]), collection)
    with v.at("classes"):
        if not any(map(conditions_on("classes", classes), range(2, MAX_Q["G"] ** 2 + 1))):
            raise InputError(f"no pattern has a number of classes that meets {quoted(classes)}")
    with v.at("q"):
        scope = Scope.parse(patterns, given.get("q", "all"))
    descriptions = given.get("descriptions", ())
    scope = replace(scope, collection=collection, descriptions=descriptions, classes=classes)
    for key in ("q", "descriptions", "classes"):
        if scope.holds_maps and scope.definition.get(key, "all") != "all":
            raise v.InvalidValue(key, "only patterns have this, and maps are in scope")
    v.require(scope.sources or scope.families, "no pattern meets all of its conditions")
    return scope


def _claim(table: Any) -> tuple[claims.Claim, dict[str, Any]]:
    """The claim, and its table in normal form."""
    given = _CLAIM(table)
    kind, where = given["type"], given.get("where", {})
    if kind not in _CLAIM_KEYS:
        cause = f"unknown type {quoted(kind)}: use one of {', '.join(_CLAIM_KEYS)}"
        raise v.InvalidValue("type", cause)
    v.table({}, dict.fromkeys(("type", *_CLAIM_KEYS[kind], "where"), str))(given)
    with v.at("type"):
        key = v.only_one(given, _CLAIM_KEYS[kind])
    abbreviations: dict[str, Formula] = {}
    for name, text in where.items():
        with v.at(f"where.{name}"):
            abbreviations[name] = parse_formula(text, ["q", *abbreviations])
    with v.at(key):
        claim = _make_claim(kind, key, given[key], abbreviations)
    return claim, {"type": kind, key: given[key]} | ({"where": where} if where else {})


def _make_claim(kind: str, key: str, text: str, where: dict[str, Formula]) -> claims.Claim:
    def expression(source: str, *variables: str) -> Expression:
        formula = parse_formula(source, ["q", *variables, *where])
        return Expression(source, formula, variables[0] if variables else "x", tuple(where.items()))

    if kind == "root":
        return claims.RootClaim(expression(re.sub(r"\s*=\s*0$", "", text), "x"))
    if kind == "generating_function":
        return claims.GeneratingFunctionClaim(expression(re.sub(r"^f(\(u\))? ?= ?", "", text), "u"))
    if kind == "same_lambda":
        return claims.PatternClaim("=", family_code(text))
    if kind == "same_degrees":
        return claims.SameDegreesClaim(family_code(text))
    if key.endswith("_pattern"):
        return claims.PatternClaim(_RELATIONS[key.removesuffix("_pattern")], family_code(text))
    if kind == "bound":
        return claims.BoundClaim(_RELATIONS[key], expression(text))
    if not re.fullmatch("[1-9][0-9]{0,5}", text):
        raise InputError("must be a whole number from 1 up")
    return claims.DegreeClaim(int(text))


def _require_no_q(claim: claims.Claim) -> None:
    if claim.partner:
        raise InputError(f"a map has no q at which to compare it with {claim.partner}")
    for expression in (part for part in vars(claim).values() if isinstance(part, Expression)):
        formulas = (expression.formula, *(formula for _, formula in expression.abbreviations))
        if any("q" in names_in(formula) for formula in formulas):
            raise InputError("the scope holds maps, which have no q, so no formula may use it")


def _try_out(claim: claims.Claim, scope: Scope, key: str) -> None:
    """Refuse a formula that fails at each of the first sizes in scope. One bad q is allowed."""
    if scope.holds_maps:
        with v.at(key):
            _require_no_q(claim)
    failures = []
    for q in [None] if scope.holds_maps else sorted(scope.sizes)[:3]:
        try:
            claim.judge(q, Findings(), Findings())
            return
        except InputError as error:
            failures.append(failure_text(q, error))
    raise v.InvalidValue(key, failures[0])
