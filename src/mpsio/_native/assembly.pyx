"""Assembles the parts of a model that every format has: sorted columns, groups of columns and quadratic terms."""

include "sorting.pxi"
include "groups.pxi"
include "quadratic_terms.pxi"
