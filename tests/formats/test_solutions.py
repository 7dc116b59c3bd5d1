import csv
import gzip
import io
import json
import warnings
import zipfile

import numpy as np
import pytest

import mpsio

MODEL = mpsio.Model(c=[1, 2, 3], col_names=["alpha", "#b", "c d"])
XML = (
    '<?xml version="1.0"?>\n<CPLEXSolution>\n<header objectiveValue="7.5"/>\n<variables>\n'
    '<variable name="alpha" index="0" value="1.5"/>\n<variable name="&#35;b" value="0"/>\n'
    '<variable name="c d" value="2"/>\n</variables>\n</CPLEXSolution>\n'
)
HIGHS = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7.5\n"
CBC = "Optimal - objective value 7.5\n"
JSON = (
    '{"SolutionInfo": {"Status": 2, "ObjVal": 7.5},\n'
    '"Vars": [{"VarName": "alpha", "X": "1.5"},\n{"VarName": "c d", "X": 2}]}'
)
FORMS = {
    "miplib": "\n# a comment\nalpha 1.5\nc d 2\n=obj= 7.5\n",
    "gurobi": "# Objective value = 7.5\nalpha 1.5\n#b 0\nc_d 2\n",
    "scip": "solution status: optimal\nobjective value:  7.5\nc_d 2 \t(obj:3)\nalpha 1.5 \t(obj:1)\n",
    "highs": HIGHS + "# Columns 3\nalpha 1.5\n#b 0\nc_d 2\n# Rows 0\n# Columns 1\nalpha 9\n",
    "sparse": HIGHS + "# Columns -2 sparse\nalpha 1.5 0\nc_d 2 2\n",
    "cbc": CBC + " 0 alpha 1.5 0\n 2 cd 2 0\n",
    "cbc with rows": CBC + " 0 alpha 9 0\n 1 r 9 0\n 0 alpha 1.5 0\n 2 cd 2 0\n",
    "cplex": XML,
    "cplex without names": XML.replace('name="alpha" ', "")
    .replace('name="&#35;b"', 'index="1"')
    .replace('name="c d"', 'index="2"'),
    "cuopt": "# Status: Optimal\n# Objective value: 7.5\nalpha 1.5\n#b 0\nc_d 2\n",
    "improving": "Objective 7.5\n# Columns -2 sparse\nalpha 1.5 0\nc_d 2 2\n",
    "json": JSON,
    "xpress": "* Names escaped using: @\nNAME m\n C alpha 1.5\n C #b 0\n C c@20d 2\n R alpha 9\nENDATA\n",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_however_it_was_saved(form):
    text = FORMS[form]
    saved = [text.encode(), text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")]
    for source in [*saved, gzip.compress(saved[0]), io.StringIO(text)]:
        x, objective, _ = mpsio.read_solution(source, MODEL)
        assert (x.tolist(), objective) == ([1.5, 0, 2], None if form == "xpress" else 7.5)


@pytest.mark.parametrize("form", [form for form in FORMS if form != "cbc with rows"])
def test_no_cut_changes_the_values_in_silence(form):
    for size in range(len(FORMS[form])):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                x = mpsio.read_solution(FORMS[form][:size].encode(), MODEL).x
            except (mpsio.ParseError, mpsio.ParseWarning):
                continue
        assert x.tolist() == [1.5, 0, 2]


@pytest.mark.parametrize(
    ("text", "code", "line", "words"),
    [
        ("=obj= 1\nalpah 1\n", "NE_SOL_UNKNOWN_COLNAME", 2, "did you mean 'alpha'"),
        (XML.replace("c d", "c e"), "NE_SOL_UNKNOWN_COLNAME", 7, "'c d'"),
        ("alpha 1\nalpha 1\n", "NE_SOL_REPEAT_COLUMN", 2, "already"),
        ("alpha nan\n", "NE_SOL_ILLEGAL_NUMBER", 1, "not a number"),
        ("alpha 1e999\n", "NE_SOL_ILLEGAL_NUMBER", 1, "too large"),
        ("=infeas=\n", "NE_SOL_NO_SOLUTION", None, "infeasible"),
        ("Status unknown - objective value 0\n", "NE_SOL_NO_SOLUTION", None, "Status unknown"),
        ("# Status: Infeasible\n# Objective value: 0\n", "NE_SOL_NO_SOLUTION", None, "Infeasible"),
        ('{"SolutionInfo": {"Status": 3}}', "NE_SOL_NO_SOLUTION", None, "INFEASIBLE"),
        (JSON.replace("c d", "c e"), "NE_SOL_UNKNOWN_COLNAME", 3, "'c d'"),
        (JSON.replace("c d", "\\ud800"), "NE_SOL_UNKNOWN_COLNAME", 1, "no column"),
        (JSON.replace('"1.5"', "NaN"), "NE_SOL_ILLEGAL_NUMBER", 2, "not a number"),
        (JSON.replace('"1.5"', "true"), "NE_SOL_SYNTAX", 1, "a number X"),
        (JSON.replace("VarName", "VTag"), "NE_WRONG_FORMAT", 1, "tag"),
        (JSON[:-1], "NE_SOL_SYNTAX", 3, "cut off"),
        pytest.param('{"a":' * 100_000, "NE_SOL_SYNTAX", 1, "JSON", id="deep JSON"),
        ('{"a": 1}', "NE_WRONG_FORMAT", 1, "not a Gurobi solution"),
        ("Problem:  p\nRows:  1\n", "NE_WRONG_FORMAT", 1, "GLPK"),
        ("c Problem:\nc Rows:  1\n", "NE_WRONG_FORMAT", 1, "GLPK"),
        ("s mip 1 3 o 7.5\n", "NE_WRONG_FORMAT", 1, "GLPK"),
        ("", "NE_SOL_NO_SOLUTION", None, "no solution"),
        ("Model status\nUnknown\n# Primal solution values\nNone\n", "NE_SOL_NO_SOLUTION", None, "Unknown"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>\n<CPLEXSolution/>\n', "NE_WRONG_FORMAT", 1, "DOCTYPE"),
    ],
)
def test_faults(text, code, line, words):
    with pytest.raises(mpsio.ParseError, match=words) as caught:
        mpsio.read_solution(text.encode(), MODEL)
    assert (caught.value.code, caught.value.line) == (code, line)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (FORMS["cbc"].replace(" 2 cd", "** 2 cd"), "NW_SOL_NOT_FEASIBLE"),
        (FORMS["cbc with rows"].replace(" 1 r", "** 1 r"), "NW_SOL_NOT_FEASIBLE"),
        (FORMS["cbc"].replace("Optimal", "Status unknown"), "NW_SOL_NOT_FEASIBLE"),
        ("Objective 9\n# Columns -1 sparse\nalpha 9 0\n" + FORMS["improving"], "NW_SOL_MORE_SOLUTIONS"),
        (FORMS["cplex without names"].replace("7.5", "8"), "NW_SOL_OBJECTIVE"),
        *((FORMS[form].rstrip(), "NW_SOL_NO_NEWLINE") for form in ("cbc", "sparse", "improving", "gurobi")),
    ],
)
def test_doubts_are_warnings(text, code):
    with pytest.warns(mpsio.ParseWarning, match=code) as caught:
        assert mpsio.read_solution(text.encode(), MODEL).x.tolist() == [1.5, 0, 2]
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_python_mip_states_no_objective():
    x, objective, _ = mpsio.read_solution(b"Feasible solution - objective 0.0\n0 #b 4.0 2.0\n", MODEL)
    assert (x.tolist(), objective) == ([0, 4, 0], None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", [b"objective value: unknown\n#b 0 (obj:2)\n", b"alpha unknown\n#b 0\n"])
def test_a_partial_solution_leaves_columns_open(text):
    np.testing.assert_array_equal(mpsio.read_solution(text, MODEL).x, [np.nan, 0, np.nan])


@pytest.mark.filterwarnings("error")
def test_cplex_indices_follow_its_default_names_or_else_the_order():
    text = FORMS["cplex without names"].encode()
    reordered, nameless = mpsio.Model(c=[3, 1, 2], col_names=["x3", "x1", "x2"]), mpsio.Model(c=[1, 2, 3])
    assert mpsio.read_solution(text, reordered).x.tolist() == [2, 1.5, 0]
    assert mpsio.read_solution(text, nameless).x.tolist() == [1.5, 0, 2]
    assert len(nameless.col_names) == 0


def test_a_start_leaves_columns_open(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("a.sol", "# MIP start\n#b 4\n")
    x = mpsio.read_solution(tmp_path / "all.zip" / "a.sol", MODEL).x
    np.testing.assert_array_equal(x, [np.nan, 4, np.nan])
    with pytest.raises(ValueError, match="NaN"):
        MODEL.verify(x)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["sol", "sol.gz", "sol.zip"])
def test_written_values_read_back_exactly(tmp_path, suffix):
    x = np.array([0.1 + 0.2, -0.0, 0, 5e-324, -1e300, 7])
    model = mpsio.Model(c=np.ones(6), col_names=["#", "NAME", "z", "é", "<?xml", "=obj=1"])
    mpsio.write_solution(x, model, path := tmp_path / f"a.{suffix}")
    assert path.read_bytes().startswith(b"=obj=") == (suffix == "sol")
    assert mpsio.read_solution(path, model).x.tobytes() == x.tobytes()


@pytest.mark.parametrize("names", [None, ["a", "a"], ["a", "b c"], ["a", ""], ["a", "=obj="]])
def test_names_that_would_not_read_back_are_refused(tmp_path, names):
    with pytest.raises(ValueError, match="name"):
        mpsio.write_solution([1, 1], mpsio.Model(c=[1, 1], col_names=names), tmp_path / "a.sol")
    assert list(tmp_path.iterdir()) == []


def test_reported_cases(shared):
    folder = shared / "reports-2"
    for name, case in json.loads((folder / "cases.json").read_text()).items():
        if "model" not in case:
            continue
        model, expected = mpsio.read(folder / case["model"]), case["expect"]
        if "error" in expected or "message_has" in expected:
            with pytest.raises(mpsio.ParseError, match=expected.get("error") or expected["message_has"]):
                mpsio.read_solution(folder / name, model)
            continue
        with warnings.catch_warnings(record=True, action="always") as caught:
            solution = mpsio.read_solution(folder / name, model)
        assert bool(caught) == expected.get("warns", False), name
        assert solution.objective == expected.get("objective"), name
        if "x" in expected:
            np.testing.assert_array_equal(solution.x, np.array(expected["x"], float), name)
        else:
            assert model.verify(solution).feasible, name


def samples(shared, table):
    for row in csv.DictReader((shared / "solutions" / table).read_text().splitlines()):
        yield row, shared / "solutions" / row["file"], mpsio.read(shared / "corpus" / row["model"])


@pytest.mark.filterwarnings("ignore:.*NW_MPS", "error:.*NW_SOL")
def test_published_solutions_get_the_checkers_verdicts(shared):
    for row, path, model in samples(shared, "miplib2017.csv"):
        x, objective, _ = mpsio.read_solution(path, model)
        assert objective == pytest.approx(float(row["stated_objective"]), rel=1e-14), path
        assert model.verify(x).feasible == (row["passes_default"] != "no"), path
        assert model.verify(x, 1e-6, 1e-5).feasible == (row["passes_1e-6_1e-5"] != "no"), path


@pytest.mark.filterwarnings("ignore:.*NW_MPS", "ignore:.*NW_SOL_MORE")
def test_solver_written_solutions_give_their_objectives(shared):
    for row, path, model in samples(shared, "written.csv"):
        if row["objective_of_values"]:
            report = model.verify(mpsio.read_solution(path, model).x)
            assert report.objective == pytest.approx(float(row["objective_of_values"])), path
            assert report.feasible == ("-lp" not in path.name), path
        elif path.suffix == ".mst":
            assert (np.isnan(mpsio.read_solution(path, model).x) == (model.integrality == 0)).all(), path
        elif "infeasible" in path.name:
            with pytest.warns(mpsio.ParseWarning, match="NW_SOL_NOT_FEASIBLE"):
                assert mpsio.read_solution(path, model).status == "Infeasible"
        else:
            with pytest.raises(mpsio.ParseError, match="table for people"):
                mpsio.read_solution(path, model)
