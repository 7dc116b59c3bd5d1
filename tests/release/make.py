"""Stores the pickles, the .npz files and the interface of the mpsio that is installed.

Run it once for each release, with that release installed, and never change what it wrote:

    python tests/release/make.py tests/release/NAME_OF_THE_RELEASE
"""

import json
import pickle
import sys
import tempfile
import warnings
from contextlib import chdir, suppress
from pathlib import Path

import numpy as np
from describe import contents, interface

import mpsio
from mpsio import imsl, nag

LINEAR = """\
NAME          KILN
ROWS
 N  COST
 L  CLAY
 G  ORDERS
 E  SHELF
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    MUGS      COST      -3.5           CLAY      2
    MUGS      ORDERS    1
    MARKER    'MARKER'                 'INTEND'
    BOWLS     COST      -4             CLAY      3
    BOWLS     SHELF     0.25
RHS
    STOCK     CLAY      24             ORDERS    2
    STOCK     SHELF     1
RANGES
    SLACK     CLAY      10
BOUNDS
 UP LIMITS    MUGS      9
 LO LIMITS    BOWLS     1
ENDATA
"""
QUADRATIC = LINEAR.replace(
    "ENDATA", "QUADOBJ\n    MUGS      MUGS      2\n    MUGS      BOWLS     0.5\nENDATA"
)
FILES = {
    "linear.mps": LINEAR,
    "quadratic.mps": QUADRATIC,
    "doubtful.mps": LINEAR.replace(" LO LIMITS    BOWLS     1", " UP LIMITS    BOWLS     -1"),
    "bad.mps": LINEAR.replace("BOWLS     SHELF", "BOWLS     SHELL"),
    "no-ranges.mps": LINEAR.replace("    SLACK     CLAY      10\n", ""),
    "plain.dat-s": "2\n2\n2 -2\n1.5 -3\n0 1 1 2 0.5\n1 1 1 1 2\n2 2 2 2 -7\n",
    "mirrored.dat-s": "2\n2\n2 -2\n1.5 -3\n0 1 2 1 0.5\n1 1 1 1 2\n2 2 2 2 -7\n",
}


def every_part():
    inf = np.inf
    cones = {"ZERO": [], "QUAD": [1, 0], "RQUAD": [2, 3], "PEXP": [0, 1, 2], "DEXP": [3, 2, 1]}
    warning = mpsio.Diagnostic(
        mpsio.Code.NW_MPS_SET_TWICE,
        "set twice",
        severity="warning",
        line=7,
        column=5,
        width=4,
        section="RHS",
        text="    töpf  2",
        path="kiln.mps",
        count=3,
    )
    return mpsio.Model(
        c=[2.5, -0.0, 1e-300, -6],
        A=[[1, 0, 0.1, 0], [0, -2, 0, 3], [4, 0, 0, 5], [0, 6, 7, 0], [8, 0, 0, 9]],
        row_lower=[-inf, 1, 2, -3, 0],
        row_upper=[10, inf, 2, 3, inf],
        col_lower=[0, -inf, 1, 2],
        col_upper=[1, inf, 4, 8],
        integrality=[1, 0, 2, 3],
        offset=-1.25,
        sense="max",
        Q=[[2, 0, 0, -1], [0, 0, 0, 0], [0, 0, 0, 0], [-1, 0, 0, 6]],
        row_names=["clay", "töpfe", "shelf", "lazy", "cut"],
        col_names=["on", "free", "窯", "batch"],
        name="every part",
        objective_name="profit",
        rhs_name="stock",
        ranges_name="slack",
        bounds_name="limits",
        quadratic_rows={0: np.diag([0, 3, 0, 0]), 1: [[0, 0, 0.5, 0], [0] * 4, [0.5, 0, 0, 0], [0] * 4]},
        cones=[
            *((kind.lower(), kind, 0, columns) for kind, columns in cones.items()),
            ("ppow", "PPOW", 0.25, [0, 2, 3]),
            ("dpow", "DPOW", 0.75, [1, 3]),
        ],
        sos=[("one", 1, 5, [3, 1], [1, 2.5]), ("two", 2, 0, [0, 1, 2], [1, 2, 4])],
        indicators=[(2, 0, 1, "IF"), (3, 0, 0, "FF"), (4, 0, 1, "OI")],
        lazy_rows=[3],
        cut_rows=[4],
        warnings=[warning, mpsio.Diagnostic(mpsio.Code.NW_MPS_PORTABILITY, "a note", severity="note")],
    )


def raised(kind, function, *args, **options):
    with warnings.catch_warnings(action="error"):
        try:
            function(*args, **options)
        except kind as error:
            error.add_note("a note")
            return error
    raise AssertionError(f"{function.__name__} did not raise {kind.__name__}")


def too_large_to_be_dense(size=400_000):
    rows = "".join(f" L  R{k}\n" for k in range(size))
    columns = "".join(f"    C{k:<7}  R{k:<7}  1\n" for k in range(size))
    return f"NAME          HUGE\nROWS\n N  COST\n{rows}COLUMNS\n{columns}RHS\nENDATA\n".encode()


def models():
    return {
        "every-part": every_part(),
        "empty": mpsio.Model([]),
        "quadratic": mpsio.read("quadratic.mps"),
        "nameless": mpsio.read("linear.mps", names=False),
        "doubtful": mpsio.read("doubtful.mps"),
        "sdp-read": mpsio.read_sdpa("mirrored.dat-s"),
        "sdp-built": mpsio.SDPModel(
            [1, -2], [-2, 3], matrix=[2], block=[1], row=[0], col=[2], value=[0.1], integrality=[0, 1]
        ),
    }


def other_objects():
    model, linear = every_part(), mpsio.read("linear.mps")
    return {
        "cone": model.cones[-1],
        "sos": model.sos[0],
        "indicator": model.indicators[0],
        "names": model.col_names,
        "quadratic-rows": model.quadratic_rows,
        "codes": list(mpsio.Code),
        "diagnostics": mpsio.check("bad.mps"),
        "size": mpsio.scan("linear.mps"),
        "read-result": next(mpsio.read_many(["linear.mps"])),
        "failed-read-result": next(mpsio.read_many(["bad.mps"])),
        "parse-error": raised(mpsio.ParseError, mpsio.read, "bad.mps"),
        "parse-warning": raised(mpsio.ParseWarning, mpsio.read, "doubtful.mps"),
        "solution": mpsio.read_solution(b"=obj= -7.5\nMUGS 1\nBOWLS 1\n", linear),
        "verification": linear.verify([0.5, 9]),
        "violation": linear.verify([0.5, 9]).violations[0],
        "difference": mpsio.diff(linear, mpsio.read("quadratic.mps"))[0],
        "standard-form": linear.relax().to_standard_form(),
        "miqp-mps-read": nag.miqp_mps_read("quadratic.mps", 9, 9, 99, 9, 99, 9, [""] * 5),
        "e04mxf": nag.e04mxf("quadratic.mps"),
        "e04mxf-query": nag.e04mxf("quadratic.mps", maxn=0),
        "e04mzc": nag.e04mzc("linear.mps"),
        "h02buc": nag.h02buc("linear.mps"),
        "e04sac": nag.e04sac("quadratic.mps", "MPS"),
        "e04sac-sdp": nag.e04sac("plain.dat-s", "SDPA"),
        "nag-error": raised(nag.NagError, nag.e04mxf, "bad.mps"),
        "nag-c-error": raised(nag.NagError, nag.e04mzc, "bad.mps"),
        "nag-memory-error": raised(MemoryError, nag.h02buc, too_large_to_be_dense()),
        "nag-warning": raised(nag.NagWarning, nag.e04mxf, "linear.mps", maxn=1),
        "imsl": imsl.read_mps("quadratic.mps"),
        "imsl-single": imsl.read_mps("linear.mps", dtype=np.float32),
        "imsl-error": raised(imsl.ImslError, imsl.read_mps, "bad.mps"),
        "imsl-warning": raised(imsl.ImslWarning, imsl.read_mps, "no-ranges.mps"),
    }


def store_pickles(objects, folder):
    """Each file holds a dict of all the objects that its protocol can take."""
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        taken = {}
        for name, value in objects.items():
            with suppress(TypeError):  # protocols 0 and 1 refuse a class with __slots__
                pickle.dumps(value, protocol)
                taken[name] = value
        (folder / f"protocol-{protocol}.pickle").write_bytes(pickle.dumps(taken, protocol))


def store_json(groups, path):
    """One line for each member of each group."""
    blocks = []
    for group, members in groups.items():
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in members.items())
        blocks.append(f"{json.dumps(group)}: {{\n{lines}\n}}")
    path.write_text("{\n" + ",\n".join(blocks) + "\n}\n")


def main(folder):
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch), warnings.catch_warnings(action="ignore"):
        for name, text in FILES.items():
            Path(name).write_text(text)
        stored_models = models()
        objects = stored_models | other_objects()
    store_pickles(objects, folder)
    for name, model in stored_models.items():
        mpsio.write(model, folder / f"{name}.npz")
        mpsio.write(model, folder / f"{name}.deflated.npz", compression="zip")
    loaded = {name: next(mpsio.read_many([folder / f"{name}.npz"])).value for name in stored_models}
    groups = {"pickles": objects, "npz": loaded}
    described = {group: {name: contents(item) for name, item in groups[group].items()} for group in groups}
    store_json(described, folder / "contents.json")
    store_json(interface(), folder / "interface.json")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
