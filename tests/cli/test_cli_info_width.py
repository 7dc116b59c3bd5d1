"""What ``mpsio info`` prints on a terminal."""

from importlib import import_module

info = import_module("mpsio._cli.info")  # the package gives this name to the command

SIZES = {
    "kind": "MIQCP",
    "rows": 19_912_111,
    "cols": 38_868_107,
    "nonzeros": 183_263_061,
    "integers": 20_677_405,
}
NUMBERS = ["19,912,111", "38,868,107", "183,263,061", "20,677,405"]


def overview(monkeypatch, capsys, width, *paths):
    monkeypatch.setattr(info, "terminal_width", lambda: width)
    info._say_overview([SIZES | {"path": path, "name": "n" * 20} for path in paths])
    return capsys.readouterr().out.splitlines()


def test_the_table_fits_and_cuts_nothing(monkeypatch, capsys):
    names = ["air05.mps.gz", "neos-3754480-nidda-and-a-much-longer-name.mps.gz", "模型.mps"]
    lines = overview(monkeypatch, capsys, 80, *(f"data/benchmark.zip/{name}" for name in names))
    assert max(map(len, lines)) <= 80
    assert lines[0] == "In data/benchmark.zip/"
    assert [line.split() for line in lines[2:]] == [
        [names[0], "MIQCP", *NUMBERS],
        [names[1]],
        ["MIQCP", *NUMBERS],
        [names[2], "MIQCP", *NUMBERS],
    ]


def test_a_pipe_gets_one_whole_line_for_each_file(monkeypatch, capsys):
    path = "folder/" * 20 + "a.mps"
    assert overview(monkeypatch, capsys, None, path)[1].split() == [path, "n" * 20, "MIQCP", *NUMBERS]
