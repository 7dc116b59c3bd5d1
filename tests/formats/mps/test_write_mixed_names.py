"""A name with a blank and a long name, where one of them names a set."""

import io

import pytest

import mpsio

HEAD = "NAME\nROWS\n N  OBJ\n L  longrowname\n E  r\n G  r 2\nCOLUMNS\n    x         r         1\n"
SPACED = "    a b       r         1\n"
INTEGER = "    M 'MARKER' 'INTORG'\n{}    M 'MARKER' 'INTEND'\n"
TAILS = {
    "long bound set": SPACED + "BOUNDS\n UP longboundset x 4\n UP           a b       3\n",
    "bound that the writer adds": INTEGER.format(SPACED) + "BOUNDS\n LO longboundset x 0\n",
    "bound set with a blank": INTEGER.format("    longcolumnname r 1\n")
    + "BOUNDS\n UP b s       x         4\n",
    "RHS set with a blank": "RHS\n    a b       r         1\n    longrowname 3\n    OBJ 2\n",
    "RHS set without values": "RHS\n    a b       r         0\n",
    "long RHS set": "RHS\n    longrhsname r 0\n              r 2       3\n",
    "range set with a blank": "RANGES\n    a b       r         0\n    longrowname 3\n",
}
FIELDS = ("row_names", "col_names", "row_lower", "row_upper", "col_lower", "col_upper", "integrality")


@pytest.mark.parametrize("tail", TAILS.values(), ids=TAILS)
def test_what_was_read_is_written_and_reads_back(tail):
    model = mpsio.read(f"{HEAD}{tail}ENDATA\n".encode())
    file = io.BytesIO()
    with pytest.warns(UserWarning) as caught:
        mpsio.write(model, file)
    assert any("without the name of its set" in str(item.message) for item in caught)
    back = mpsio.read(file.getvalue())
    for field in FIELDS:
        assert list(getattr(back, field)) == list(getattr(model, field)), field
    for field in ("rhs_name", "ranges_name", "bounds_name"):
        assert getattr(model, field) in ("", getattr(back, field)), field
    assert back.offset == model.offset and (back.A != model.A).nnz == 0


def test_a_set_name_that_fits_no_line_is_refused():
    model = mpsio.Model([1], col_upper=2, col_names=["a b"], bounds_name="longboundset")
    with pytest.raises(ValueError, match="rename=True"):
        mpsio.write(model, io.BytesIO())
