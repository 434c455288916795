"""Check a conjecture's definition key by key, and build the conjecture from it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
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
from birat.limits import MAX_FORMULA_LENGTH, MAX_Q, MAX_TEXT_LENGTH
from birat.matrix_patterns.families import family_code
from birat.parsing.formula import NAME, Formula, names_in, parse_formula
from birat.util.usertext import one_line

STANDINGS = ("open", "proved", "refuted")
_SCOPE_KEYS = ("patterns", "q", "collection", "descriptions", "classes")
_RELATIONS = {"at_most": "≤", "at_least": "≥", "less_than": "<", "greater_than": ">"}
_CLAIM_KEYS = {
    "root": ("polynomial",),
    "generating_function": ("formula",),
    "same_lambda": ("other",),
    "same_degrees": ("other",),
    "bound": (*_RELATIONS, *(f"{key}_pattern" for key in _RELATIONS)),
    "minimal_degree": ("at_most",),
}
_MOST_ITEMS = 30


class DefinitionError(InputError):
    """An error in the value of one key, named by its dotted path."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}")
        self.key = key


@contextmanager
def _at(key: str) -> Iterator[None]:
    try:
        yield
    except DefinitionError:
        raise
    except InputError as error:
        raise DefinitionError(key, str(error)) from None


def _only(table: Any, path: str, allowed: Sequence[str], required: Sequence[str] = ()) -> None:
    if not isinstance(table, dict):
        raise DefinitionError(path.rstrip("."), "must be a table")
    for key in table:
        if key not in allowed:
            shown = key if re.fullmatch(r"[\w -]{1,60}", key) else quoted(key)
            raise DefinitionError(
                path + shown, f"unknown key (the keys here: {', '.join(allowed)})"
            )
    for key in required:
        if key not in table:
            raise DefinitionError(path + key, "this key is missing")


def _text(value: Any, limit: int = MAX_TEXT_LENGTH) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError("must be text in quotes")
    return one_line(str(value), "the text", limit)


def _texts(value: Any) -> list[str]:
    items = value if isinstance(value, list) else [value]
    if len(items) > _MOST_ITEMS:
        raise InputError(f"more than the limit of {_MOST_ITEMS} items")
    return [_text(item) for item in items]


def build_conjecture(table: dict[str, Any]) -> Conjecture:
    required = ("name", "statement", "scope", "claim")
    _only(table, "", (*required, "standing", "references"), required)
    with _at("name"):
        name = _text(table["name"])
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
            raise InputError("use up to 64 ASCII letters, digits, hyphens and underscores")
    with _at("statement"):
        statement = _text(table["statement"])
    with _at("references"):
        references = _texts(table.get("references", []))
    with _at("standing"):
        standing = _text(table.get("standing", "open")).lower()
        if standing not in STANDINGS:
            raise InputError(f"must be one of {', '.join(STANDINGS)}")
        if standing != "open" and not references:
            raise InputError(f"a conjecture that is {standing} needs its source in references")
    scope = _scope(table["scope"])
    claim, stored = _claim(table["claim"])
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


def _listed(value: Any) -> list[str]:
    return [part for item in _texts(value) for part in item.split(",")]


def _condition(value: Any) -> str:
    if isinstance(value, list) and value and all(isinstance(item, int) for item in value):
        value = ",".join(map(str, value))
    return " and ".join(_texts(value))


def _scope(table: Any) -> Scope:
    _only(table, "scope.", _SCOPE_KEYS)
    if set(table) <= {"q"}:
        raise DefinitionError("scope.patterns", "this key is missing, and so is scope.collection")
    with _at("scope.collection"):
        collection = scope_collection(_text(table["collection"])) if "collection" in table else None
    with _at("scope.patterns"):
        default = EVERY_MAP if collection == "atlas" else EVERY_PATTERN
        patterns = scope_patterns(_listed(table.get("patterns", default)), collection)
    with _at("scope.descriptions"):
        descriptions = scope_descriptions(_listed(table.get("descriptions", [])))
    with _at("scope.classes"):
        classes = " ".join(_condition(table.get("classes", "all")).split())
        if not any(map(conditions_on("classes", classes), range(2, MAX_Q["G"] ** 2 + 1))):
            raise InputError(f"no pattern has a number of classes that meets {quoted(classes)}")
    with _at("scope.q"):
        scope = Scope.parse(patterns, _condition(table.get("q", "all")))
    scope = replace(scope, collection=collection, descriptions=descriptions, classes=classes)
    for key in ("q", "descriptions", "classes"):
        if scope.holds_maps and scope.definition.get(key, "all") != "all":
            raise DefinitionError(f"scope.{key}", "only patterns have this, and maps are in scope")
    if not scope.sources and not scope.families:
        raise DefinitionError("scope", "no pattern meets all of its conditions")
    return scope


def _claim(table: Any) -> tuple[claims.Claim, dict[str, Any]]:
    _only(
        table, "claim.", ["type", "where", *dict.fromkeys(sum(_CLAIM_KEYS.values(), ()))], ["type"]
    )
    with _at("claim.type"):
        kind = _text(table["type"])
        if kind not in _CLAIM_KEYS:
            raise InputError(f"unknown type {quoted(kind)}: use one of {', '.join(_CLAIM_KEYS)}")
        _only(table, "claim.", ("type", *_CLAIM_KEYS[kind], "where"))
        given = [key for key in _CLAIM_KEYS[kind] if key in table]
        if len(given) != 1:
            raise InputError(f"a {kind} claim needs exactly one of: {', '.join(_CLAIM_KEYS[kind])}")
    key = given[0]
    where, abbreviations = _abbreviations(table.get("where", {}))
    with _at(f"claim.{key}"):
        text = _text(table[key], MAX_FORMULA_LENGTH)
        claim = _make_claim(kind, key, text, abbreviations)
    return claim, {"type": kind, key: text} | ({"where": where} if where else {})


def _abbreviations(table: Any) -> tuple[dict[str, str], dict[str, Formula]]:
    if not isinstance(table, dict) or len(table) > _MOST_ITEMS:
        raise DefinitionError("claim.where", f"must be a table of at most {_MOST_ITEMS} formulas")
    texts: dict[str, str] = {}
    formulas: dict[str, Formula] = {}
    for name, value in table.items():
        if name in ("q", "x", "u") or not re.fullmatch(NAME, name):
            raise DefinitionError("claim.where", f"{quoted(name)} cannot name an abbreviation")
        with _at(f"claim.where.{name}"):
            texts[name] = _text(value, MAX_FORMULA_LENGTH)
            formulas[name] = parse_formula(texts[name], ["q", *formulas])
    return texts, formulas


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
        with _at(key):
            _require_no_q(claim)
    failures = []
    for q in [None] if scope.holds_maps else sorted(scope.sizes)[:3]:
        try:
            claim.judge(q, Findings(), Findings())
            return
        except InputError as error:
            failures.append(failure_text(q, error))
    raise DefinitionError(key, failures[0])
