import json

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
