"""Reads and checks MPS for the table of formats."""

from operator import is_, itemgetter

from mpsio._base.errors import Diagnostic
from mpsio._formats.mps.assemble import assemble, lift_objective
from mpsio._formats.mps.options import OBJECTIVE_RHS, OTHER_OPTIONS, make_rules
from mpsio._formats.mps.parse import diagnose, parse
from mpsio._formats.mps.recognition import is_packed
from mpsio._formats.mps.rules import Rules
from mpsio._formats.request import DEFAULTS, ReadRequest, choice
from mpsio._io.source import Source
from mpsio._model.model import Model

_rule_options = itemgetter(*(DEFAULTS.keys() - OTHER_OPTIONS))
_DEFAULT_RULE_OPTIONS, _DEFAULT_RULES = _rule_options(DEFAULTS), make_rules(DEFAULTS, False)


def rules_for(request: ReadRequest) -> Rules:
    """Check the options. That takes a noticeable part of a small file's time, so defaults skip it."""
    if not request.collects and all(map(is_, _rule_options(request.options), _DEFAULT_RULE_OPTIONS)):
        return _DEFAULT_RULES
    choice("objective_rhs", request.options["objective_rhs"], OBJECTIVE_RHS)
    return make_rules(request.options, request.collects)


def read(source: Source, request: ReadRequest) -> Model:
    parsed = parse(source, request.settings(rules_for), request.threads_for(source), is_packed(source.head))
    sign = OBJECTIVE_RHS[request.options["objective_rhs"]]
    offset = sign * parsed.arrays.objective_rhs + 0.0  # never minus zero
    model = assemble(parsed, offset, request.options["names"], request.make_matrix)
    if (row := parsed.arrays.objective_row) >= 0:
        lift_objective(model, row, request.make_matrix)
    return model


def check(source: Source, request: ReadRequest) -> list[Diagnostic]:
    return diagnose(source, request.settings(rules_for), request.threads_for(source), is_packed(source.head))
