"""Each build of the fast path gives the right values where its caches and shortcuts could go wrong."""

import random

import numpy as np
import pytest
from fuzz.oracle import agreed

import mpsio
from mpsio._native.fields import instruction_sets

TUNINGS = [
    {"instruction_set": name, **route}
    for name in instruction_sets()
    for route in ({"threads": 1}, {"threads": 3, "chunk_size": 900})
]


def read(*sections, **options):
    text = "\n".join([line for section in sections for line in section] + ["ENDATA\n"])
    return agreed(mpsio.read, text.encode(), TUNINGS, **options)


def rows_called(names):
    return ["NAME", "ROWS", " N obj", *(f" L {name}" for name in names)]


@pytest.mark.parametrize("blanks", [" ", " \t"])
@pytest.mark.parametrize("widest_gap", [3, 25, 60, 1200])
def test_lines_whose_layouts_and_values_never_repeat(widest_gap, blanks):
    rng, count = random.Random(widest_gap), 1500
    values = [f"{rng.uniform(1, 9):.{rng.randrange(40)}f}" for _ in range(2 * count)]

    def line(*words):
        return " " + "".join(
            word + "".join(rng.choices(blanks, k=rng.randint(1, widest_gap))) for word in words
        )

    columns = [line(f"é{j}", "a", values[2 * j], "b", values[2 * j + 1]) for j in range(count)]
    model = read(rows_called("ab"), ["COLUMNS", *columns])
    assert model.A.data.tolist() == list(map(float, values))
    assert list(model.col_names) == [f"é{j}" for j in range(count)]


@pytest.mark.parametrize("length", [1, 6, 7, 14, 15, 16, 27, 28, 29, 30, 31, 32, 33, 64, 130])
def test_a_column_ends_exactly_where_its_name_changes(length):
    stem = "x" * (length - 1)
    names = [f"{stem}a", f"{stem}b", f"{stem}bb", f"{stem}c"]
    columns = [
        f"{' ' * indent}{name} {row} 1"
        for name in names
        for indent, row in zip((1, 1, 2), "abc", strict=True)
    ]
    model = read(rows_called("abc"), ["COLUMNS", *columns])
    assert (list(model.col_names), model.A.indptr.tolist()) == (names, [0, 3, 6, 9, 12])


@pytest.mark.parametrize("form", ["R%d", "R%04d", "%d", "row_%d", "p_lin_%d", "%08d"])
def test_counted_rows_are_found_and_their_lookalikes_are_not(form):
    names = [form % number for number in range(7, 1100)]
    order = random.Random(0).sample(range(len(names)), len(names))
    columns = [f" x{j} {names[i]} 1" for j, i in enumerate(order)]
    assert read(rows_called(names), ["COLUMNS", *columns]).A.indices.tolist() == order
    name, prefix = names[50], form.partition("%")[0]
    lookalikes = [
        form % 6,
        form % 1100,
        f"{prefix}0{name[len(prefix) :]}",
        f"{name}:",
        f"{name}000000",
        f"S{name[1:]}",
    ]
    for place, wrong in enumerate(lookalikes, 40):
        error = read(rows_called(names), ["COLUMNS", *columns[:place], f" y {wrong} 1", *columns[place:]])
        assert (error.code, error.line) == ("NE_MPS_UNKNOWN_ROWNAME", len(names) + 5 + place)


def test_the_last_of_repeated_values_counts_though_others_are_written_later():
    count = 600
    columns = [f" x{j} r{j} 1" for j in range(count)]
    rhs = [f" s r{j} {j + turn}" for turn in range(2) for j in range(count)]
    bounds = [
        f" {kind} s x{j} {j + extra}"
        for kind, extra in (("UP", 5), ("LO", 1), ("UP", 3))
        for j in range(count)
    ]
    late = [" UP s late 2", *(f" LO s x{j} {j + 2}" for j in range(count))]
    model = read(
        rows_called(f"r{j}" for j in range(count)),
        ["COLUMNS", *columns, "RHS", *rhs, "BOUNDS", *bounds, *late],
    )
    numbers = np.arange(count)
    assert model.row_upper.tolist() == (numbers + 1).tolist()
    assert model.col_lower.tolist() == [*(numbers + 2), 0]
    assert model.col_upper.tolist() == [*(numbers + 3), 2]
    assert {(item.code, item.count) for item in model.warnings} == {
        ("NW_MPS_SET_TWICE", 3 * count),
        ("NW_MPS_NEW_COLUMN", 1),
    }


def test_a_layout_that_one_read_has_learnt_does_not_mislead_the_next():
    columns = ["COLUMNS", *(f" x{j} a 1" for j in range(10, 40))]
    assert read(rows_called("a"), columns).A.nnz == 30
    fixed = ["NAME", "ROWS", " L  a", "COLUMNS", "    y         a                    1", *columns[1:]]
    error = read(fixed, layout="fixed")
    assert error.line == 6
    assert read(rows_called("a"), columns).A.nnz == 30
