"""The command gives its advice in flags, takes sizes with units, and lists its own flags first."""

import pytest
from cli_helpers import PLAN, cli, put, text_of

from mpsio._cli import main
from mpsio._cli.advice import READING_FLAGS, SOLUTION_FLAGS, WRITING_FLAGS, in_flags
from mpsio._cli.options import _byte_count


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("use duplicates='sum', 'first' or 'last'", "use --duplicates 'sum', 'first' or 'last'"),
        ("see objective= and free_rows='keep'", "see --objective and --free-rows 'keep'"),
        ("the file's names; use unknown='skip'", "the file's names; use --unknown 'skip'"),
        ("set max_bytes to at least 1,000", "set --max-bytes to at least 1,000"),
        ("or read them all with mpsio.read_many", "or give the archive to mpsio info, check or convert"),
    ],
)
def test_advice_is_reworded(message, expected):
    assert in_flags(message) == expected


@pytest.mark.parametrize("message", ["no row 'a rhs=1 b'", "cannot write format=lp/a.mps", "see other=1"])
def test_names_and_paths_stay_as_they_are(message):
    assert in_flags(message) == in_flags(message, True) == message


@pytest.mark.parametrize(
    ("command", "flags"), [("info", READING_FLAGS), ("verify", SOLUTION_FLAGS), ("convert", WRITING_FLAGS)]
)
def test_each_advised_flag_exists(command, flags):
    assert set(flags.values()) <= {flag for item in main.commands[command].params for flag in item.opts}


def test_refused_options_are_named_as_flags(tmp_path):
    conic = put(tmp_path / "a.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n1 1\nF 1\n")
    assert "the option --sense does not" in cli("info", conic, "--sense", "min", status=1).stderr
    crossed = cli("info", PLAN, "--default-lower", 2, "--default-upper", 1, status=2).stderr
    assert "--default-lower (2.0) must not be above --default-upper (1.0)" in crossed
    assert "--encoding must name a text encoding," in cli("info", PLAN, "--encoding", "x", status=2).stderr


def test_an_npz_is_not_compressed_again(tmp_path):
    assert "end the name in .npz" in cli("convert", PLAN, tmp_path / "a.npz.gz", status=2).stderr


@pytest.mark.parametrize(
    ("text", "count"),
    [("7", 7), ("1,000", 1000), ("2k", 2048), ("1.5M", 3 << 19), ("1G", 1 << 30), ("1TiB", 1 << 40)],
)
def test_sizes(text, count):
    assert _byte_count(text) == count


@pytest.mark.parametrize("text", ["", "0", "0G", "-1", "G", "1X", "1,5G", "inf"])
def test_a_bad_size_is_bad_usage(text):
    assert "is not a positive size" in cli("info", PLAN, "--max-bytes", text, status=2).stderr


def test_max_bytes_takes_a_unit(tmp_path):
    path = put(tmp_path / "a.mps", "* a comment\n" * 100 + text_of())
    cli("info", path, "--max-bytes", "2K")
    message = cli("info", path, "--max-bytes", "1K", status=1).stderr
    assert "NE_TOO_LARGE" in message
    assert "max_bytes=" not in message


@pytest.mark.parametrize("command", sorted(main.commands))
def test_the_reading_flags_come_last_in_the_help(command):
    own, reading = cli(command, "--help").stdout.split("Options for reading:")
    assert "--help" in own
    for flag in READING_FLAGS.values():
        assert f"\n  {flag} " in reading
        assert f"\n  {flag} " not in own
