"""Markers, blank set names and blanks in names: the fast path reads them as the general path does."""

import random

import pytest
from fuzz.oracle import attempt, snapshot

import mpsio

STARTS = (1, 4, 14, 24, 39, 49)


def card(*fields):
    line = ""
    for start, field in zip(STARTS, fields, strict=False):
        line = line.ljust(start) + field
    return line.rstrip()


def random_file(seed):
    """A small file in one writer's habits, with a few lines that break them."""
    rng = random.Random(seed)
    has_blanks = rng.random() < 0.4
    is_fixed = has_blanks or rng.random() < 0.5
    rows = [rng.choice(["r%d", "%d", "r %d" if has_blanks else "R%d"]) % k for k in range(1, 9)]
    cols = [rng.choice(["x%d", "%d", "x %d" if has_blanks else "X%d"]) % k for k in range(1, 15)]
    set_name = rng.choice(["", "", "set", "1", "s t" if has_blanks else "s"])

    def line(*fields):
        if is_fixed != (rng.random() < 0.01):
            return card(*fields)
        return " " * rng.choice([1, 4]) + " ".join(filter(None, fields))

    def named():
        return set_name if rng.random() < 0.9 else rng.choice(["", "", "other"])

    def pairs(count):
        return [word for row in rng.sample(rows, count) for word in (row, str(rng.randint(1, 9)))]

    lines, is_marked = ["ROWS", line("N", "cost"), *(line("L", row) for row in rows), "COLUMNS"], False
    for col in cols:
        entries = pairs(4)
        for start in (0, 4)[: rng.randint(1, 2)]:
            for _ in range(rng.choice([0, 1, 1, 2]) if start == 0 or rng.random() < 0.02 else 0):
                is_marked ^= rng.random() < 0.99
                kind = "'INTORG'" if is_marked else "'INTEND'"
                lines.append(line("", "M", "'MARKER'", *rng.choice([(kind,), ("", kind)])))
            lines.append(line("", col, *entries[start : start + rng.choice([2, 4])]))
    for section in ("RHS", "RANGES"):
        lines += [section, *(line("", named(), *pairs(rng.randint(1, 2))) for _ in range(5))]
    lines.append("BOUNDS")
    for col in cols:
        kind = rng.choice(["UP", "LO", "FX", "FR", "BV"])
        has_value = (kind in "UP LO FX") != (rng.random() < (0.01 if kind in "UP LO" else 0.2))
        lines.append(line(kind, named(), col, str(rng.randint(1, 9)) * has_value))
    lines += ["QUADOBJ", *(line("", col, col, "2") for col in cols), "ENDATA\n"]
    return "\n".join(lines).encode()


@pytest.mark.parametrize("options", [{}, {"layout": "fixed"}, {"layout": "free"}, {"rhs": "set"}])
def test_both_paths_agree(options):
    models = 0
    for seed in range(600):
        text = random_file(seed)
        expected = attempt(mpsio.read, text, {"threads": 1, "fast_path": False}, **options)
        models += isinstance(expected, mpsio.Model)
        for tuning in ({"threads": 1}, {"threads": 2, "chunk_size": 400}):
            assert snapshot(attempt(mpsio.read, text, tuning, **options)) == snapshot(expected), text.decode()
    assert models > 20


def test_markers_round_every_column():
    lines = []
    for k in range(500):
        entry = f"    x{k} cap {k + 1}"
        lines += [" M 'MARKER' 'INTORG'", entry, " M 'MARKER' 'INTEND'"] if k % 3 else [entry]
    model = mpsio.read("\n".join(["ROWS", " N cost", " L cap", "COLUMNS", *lines, "ENDATA"]).encode())
    assert model.integrality.tolist() == [int(k % 3 > 0) for k in range(500)]
    assert model.A.data.tolist() == list(range(1, 501))


@pytest.mark.parametrize("header", [b"QSECTION\0x", b"NAME\x01b", b"ENDATA\x02"])
def test_a_control_character_in_a_header_after_the_end(header):
    text = b"ROWS\n N cost\nCOLUMNS\n x cost 3\nENDATA\n" + header + b"\n"
    assert attempt(mpsio.read, text).c.tolist() == [3]
