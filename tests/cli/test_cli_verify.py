import json

import pytest
from click.testing import CliRunner

import mpsio
from mpsio._cli import main


def test_verdicts(tmp_path):
    model = mpsio.Model(c=[1], A=[[1]], row_lower=3, col_names=["x"], row_names=["demand"])
    mpsio.write(model, path := str(tmp_path / "a.mps"))

    def run(text, *flags):
        done = CliRunner().invoke(main, ["verify", path, "-", *flags], input=text)
        return done.exit_code, done.output

    assert run("=obj= 4\nx 3\n") == (0, "Feasible\nObjective: 3 (the file states 4, which differs)\n")
    status, output = run("x 2.5\n", "--json")
    assert (status, json.loads(output)["violations"]) == (
        1,
        [{"kind": "row", "name": "demand", "amount": 0.5}],
    )
    assert run("x 2.5\n", "--tolerance", "0.5")[0] == 0
    assert run("x 3\n", "--tolerance", "nan")[0] == 2
    assert "no solution" in run("=infeas=\n")[1]
    status, output = run("x 3\nother 1\n")
    assert (status, "--unknown 'skip'" in output) == (1, True)
    status, output = run("x 3\nother 1\n", "--unknown", "skip")
    assert (status, "NW_SOL_UNKNOWN_COLNAME" in output) == (0, True)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("text", ["=obj= 3\nx 3\n", "NAME m\n C x 3\nENDATA\n"])
def test_swapped_arguments_are_pointed_out(tmp_path, suffix, text):
    mpsio.write(mpsio.Model(c=[1], col_names=["x"]), model := str(tmp_path / f"a.{suffix}"))
    (solution := tmp_path / "a.sol").write_text(text)
    done = CliRunner().invoke(main, ["verify", str(solution), model])
    assert (done.exit_code, "seem to be swapped" in done.output) == (1, True)
    for path in (model, str(solution)):
        done = CliRunner().invoke(main, ["verify", path, path])
        assert (done.exit_code, "seem to be swapped" in done.output) == (1, False)
