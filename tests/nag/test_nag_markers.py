"""The fields of an integer marker, in all five routines."""

import pytest
from vendor_helpers import and_column, entry, marker, quietly

import mpsio
from mpsio.imsl import read_mps
from mpsio.nag import e04mxf, e04mzc, e04sac, h02buc

# Each returns a number that is 1 if the marked column was read.
NAG = {
    "e04mxf": lambda data: e04mxf(data).lintvar,
    "e04mzc": lambda data: e04mzc(data).n - 3,
    "h02buc": lambda data: h02buc(data).n_ivar,
    "e04sac": lambda data: e04sac(data, "M").pinfo[1],
}
ALL = NAG | {"read_mps": lambda data: read_mps(data).ninteger}
MISPLACED = {
    "type in field 4": (NAG, ("'MARKER'", "'INTORG'")),
    "type in field 6": (ALL, ("'MARKER'", "", "", "'INTORG'")),
    "tag in field 4": (ALL, ("", "'MARKER'", "'INTORG'")),
}


def marked(opening):
    return and_column(opening, entry("W", "CAP", 1), marker("INTEND")).encode()


@pytest.mark.parametrize(
    ("routine", "case"),
    [(routine, case) for case, (routines, _) in MISPLACED.items() for routine in routines],
)
def test_misplaced_marker_is_read_with_a_warning(routine, case):
    assert quietly(ALL[routine], marked(marker("INTORG"))) == 1
    with pytest.warns(mpsio.ParseWarning, match="marker 'INTORG' are not in the fields") as issued:
        assert ALL[routine](marked(entry("M", *MISPLACED[case][1]))) == 1
    assert [item.message.line for item in issued] == [11]
