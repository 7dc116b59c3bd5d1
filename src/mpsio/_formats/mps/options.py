"""Turns the checked options of `read` into the parser's rules."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from mpsio._formats.mps.parser import Duplicates, Layout, NegativeUpper
from mpsio._formats.mps.rules import Dialect, Rules
from mpsio._formats.options import DEFAULTS, RULE_OPTIONS
from mpsio._formats.request import ReadRequest

OBJECTIVE_RHS = {"negate": -1.0, "keep": 1.0, "ignore": 0.0}

# A rule that has an option's name takes that option's value, or the parser's code for it.
_NAMESAKES = [rule.name for rule in fields(Rules) if rule.name in RULE_OPTIONS]
_CODES: dict[str, Mapping[str, int]] = {
    "layout": {"auto": Layout.AUTO, "fixed": Layout.FIXED, "free": Layout.FREE},
    "negative_upper": {"free": NegativeUpper.FREE_DEFAULT_LOWER, "keep": NegativeUpper.KEEP_LOWER},
    "duplicates": {
        "error": Duplicates.REFUSE_UNLESS_ZERO,
        "sum": Duplicates.SUM,
        "first": Duplicates.FIRST,
        "last": Duplicates.LAST,
    },
}
_DIALECTS = {
    (strict, collects): Dialect(strict=strict, collects=collects)
    for strict in (False, True)
    for collects in (False, True)
}


def rules_for(request: ReadRequest) -> Rules:
    """Making the rules takes a noticeable part of a small file's time, so the default ones are made once."""
    if not request.collects and RULE_OPTIONS.isdisjoint(request.given):
        return _DEFAULT_RULES
    return _make_rules(request.options, request.collects)


def _make_rules(options: Mapping[str, Any], collects: bool) -> Rules:
    rules: dict[str, Any] = {name: options[name] for name in _NAMESAKES}
    rules |= {name: codes[options[name]] for name, codes in _CODES.items()}
    if options["marker_upper"] is None:
        rules["marker_upper"] = options["default_upper"]
    return Rules(
        _DIALECTS[options["strict"], collects],
        keep_free_rows=options["free_rows"] == "keep",
        mirrors_qmatrix=options["qmatrix"] == "mirror",
        **rules,
    )


_DEFAULT_RULES = _make_rules(DEFAULTS, collects=False)
