"""What each solver gets wrong, and on which routes. docs/solvers.md lists the same, and a test compares them.

Every entry has been seen with the versions of the solvers that the page names.
"""

from typing import Literal, NamedTuple

from mpsio._model.hazards import traits
from mpsio._model.hazards.traits import Trait

# "to_scipy" stands for `to_linprog` too.
Route = Literal["MPS", "LP", "to_scipy", "to_highs", "to_cvxpy", "to_gurobi"]


class Hazard(NamedTuple):
    """Its message reads: solvers, effect, trait, an example, and then the advice."""

    trait: Trait
    solvers: tuple[str, ...]
    routes: tuple[Route, ...]
    effect: str
    advice: str


def _row(trait: Trait, solvers: str, routes: tuple[Route, ...], effect: str, advice: str) -> Hazard:
    return Hazard(trait, tuple(solvers.split()), routes, effect, advice)


_MPS: tuple[Route, ...] = ("MPS",)
_LP: tuple[Route, ...] = ("LP",)
_FILES = _MPS + _LP
_ALL = "CPLEX Gurobi HiGHS SCIP"

_SCALE = "scale the model"
_WIDEN = "scale the model, or use to_highs, which widens the limits of HiGHS"
_SWITCH = "switch it with a binary column, as to_cvxpy does"
_OTHER = "use another solver"
_GLOBAL = "use a global solver, such as Gurobi or SCIP"
_ORDINARY = "make it an ordinary row"
_SPLIT = "split it into rows with one bound each, or write LP"
_REORDER = "put ordinary rows first, then cuts, then lazy rows"
_RENAME = "write with rename=True"

# fmt: off
HAZARDS = (
    _row(traits.small_entry, "HiGHS", (*_FILES, "to_scipy", "to_cvxpy"), "drops", _WIDEN),
    _row(traits.small_entry, "SCIP", _FILES, "drops", _SCALE),
    _row(traits.tiny_entry, "CPLEX", _FILES, "can fail on", _SCALE),
    _row(traits.tiny_entry, "Gurobi", (*_FILES, "to_gurobi"), "can drop", _SCALE),
    _row(traits.large_entry, "HiGHS", (*_FILES, "to_scipy", "to_cvxpy"), "refuses", _WIDEN),
    _row(traits.huge_entry, "SCIP", _FILES, "refuses", _SCALE),
    _row(traits.small_product, "SCIP", _FILES, "can drop", _SCALE),
    _row(traits.tiny_product, "Gurobi", (*_FILES, "to_gurobi"), "can drop", _SCALE),
    _row(traits.huge_cost, "HiGHS", (*_FILES, "to_scipy", "to_cvxpy"), "sees infinity in", _WIDEN),
    _row(traits.huge_cost, "Gurobi SCIP", _FILES, "can see infinity in", _SCALE),
    _row(traits.huge_cost, "Gurobi", ("to_gurobi",), "can see infinity in", _SCALE),
    _row(traits.huge_bound, "HiGHS", ("to_scipy", "to_cvxpy"), "sees infinity in", _WIDEN),
    _row(traits.huge_bound, "Gurobi", ("to_gurobi",), "can see infinity in", _SCALE),
    _row(traits.huge_offset, "HiGHS SCIP", _LP, "see infinity in", "write MPS"),

    _row(traits.wide_semi, "HiGHS", (*_FILES, "to_scipy", "to_highs"), "can miss the optimum with", _SWITCH),
    _row(traits.negative_semi, "HiGHS", (*_FILES, "to_scipy", "to_highs"), "does not solve", _SWITCH),
    _row(traits.negative_semi, "CPLEX SCIP", _FILES, "can misread", _SWITCH),
    _row(traits.semi_from_zero, "SCIP", _MPS, "raises to 1 the lower bound of", "make it continuous"),
    _row(traits.semi_integer, "CPLEX", _MPS, "refuses", "write LP"),

    _row(traits.nonconvex_objective, "HiGHS", (*_FILES, "to_highs"), "can miss the optimum with", _GLOBAL),
    _row(traits.nonconvex_objective, "CPLEX", _FILES, "by default refuses", _GLOBAL),
    _row(traits.discrete_quadratic, "HiGHS", (*_FILES, "to_highs"), "does not solve", _OTHER),
    _row(traits.flat_objective, "HiGHS", _FILES, "adds 1e-7 to", "scale the model, or use to_highs"),
    _row(traits.flat_objective, "SCIP", _FILES, "can fail on", _SCALE),
    _row(traits.quadratic_row, "HiGHS", _FILES, "refuses", _OTHER),
    _row(traits.two_sided_quadratic_row, "CPLEX", _FILES, "refuses or misreads", _GLOBAL),
    _row(traits.nonconvex_row, "CPLEX", _FILES, "refuses", _GLOBAL),
    _row(traits.cone, _ALL, _MPS, "refuse", "use to_cvxpy"),

    _row(traits.lazy_row, "HiGHS", _LP, "refuses", _ORDINARY),
    _row(traits.cut, "HiGHS", _FILES, "refuses", _ORDINARY),
    _row(traits.resumed_section, "Gurobi", _MPS, "refuses", _REORDER),
    _row(traits.rows_out_of_order, "CPLEX", _MPS, "refuses", _REORDER),
    _row(traits.ranged_special_row, "CPLEX", _MPS, "refuses", _SPLIT),
    _row(traits.ranged_cut, "Gurobi", _MPS, "can miss the optimum with", _SPLIT),
    _row(traits.quadratic_special_row, "CPLEX Gurobi SCIP", _FILES, "can fail on", _ORDINARY),
    _row(traits.switched_special_row, "CPLEX Gurobi SCIP", _FILES, "can fail on", _ORDINARY),

    _row(traits.ordered_set, "HiGHS", _FILES, "refuses", _OTHER),
    _row(traits.equal_weights, "CPLEX", _FILES, "refuses", "make the weights differ"),
    _row(traits.repeated_member, "CPLEX Gurobi", _FILES, "refuse", "list each column once"),
    _row(traits.member_called_as_type, "SCIP", _MPS, "starts a new set at", _RENAME),

    _row(traits.indicator, "HiGHS", _FILES, "refuses", _OTHER),
    _row(traits.rare_indicator, "Gurobi SCIP", _FILES, "refuse", "restate it with the kind IF"),
    _row(traits.ranged_rare_indicator, "CPLEX", _LP, "refuses", "restate it with the kind IF"),
    _row(traits.ranged_indicator, "Gurobi", _MPS, "always enforces", _SPLIT),
    _row(traits.ranged_indicator, "CPLEX", _MPS, "refuses", _SPLIT),
    _row(traits.several_indicators, "CPLEX SCIP", _MPS, "refuse", "give each a copy of the row, or write LP"),
    _row(traits.quadratic_indicator, "CPLEX Gurobi SCIP", _FILES, "fail on",
         "define a column by a quadratic row, and put the indicator on a linear row in that column"),
    _row(traits.quadratic_before_indicator, "Gurobi", _MPS, "moves the indicator or fails, given",
         "put the rows with indicators first, or write LP"),
    _row(traits.indicator_not_binary, "CPLEX Gurobi SCIP", _FILES, "refuse or change", "use a binary column"),

    _row(traits.blank_in_name, _ALL, _MPS, "can misread or refuse",
         "write with layout='free' and rename=True"),
    _row(traits.long_name, "SCIP", _MPS, "can refuse", _RENAME),
    _row(traits.dollar_name, "CPLEX SCIP", _MPS, "can see a comment in", _RENAME),
    _row(traits.unusual_name, _ALL, _MPS, "can misread or refuse", _RENAME),
    _row(traits.header_name, "HiGHS", _MPS, "sees a section in", _RENAME),
    _row(traits.marker_name, "CPLEX", _MPS, "can refuse", _RENAME),
    _row(traits.set_name, "HiGHS", _MPS, "can lose or refuse", _RENAME),
    _row(traits.set_left_out, "CPLEX Xpress", _MPS, "refuse or misread", _RENAME),
    _row(traits.symbol_in_name, "CPLEX HiGHS SCIP", _LP, "can misread or refuse", _RENAME),
    _row(traits.colon_in_name, "Gurobi", _LP, "can misread or refuse", _RENAME),
    _row(traits.keyword_name, _ALL, _LP, "can misread or refuse", _RENAME),
    _row(traits.exponent_name, "CPLEX", _LP, "refuses", _RENAME),
    _row(traits.long_lp_name, "CPLEX Gurobi", _LP, "can misread or refuse", _RENAME),
    _row(traits.unfit_name, "Gurobi", ("to_gurobi",), "cannot hold",
         "change it, or the names of its kind are left out"),
)
# fmt: on
