"""Random models, in random styles and with breaks between any two tokens, must read as themselves."""

import random

import numpy as np
import pytest
from fuzz.oracle import agreed, assert_valid_model, tunings
from lp_helpers import column, rows_of, sets_of
from mps_helpers import INF

import mpsio

NAMES = [
    "x",
    "e1",
    "z(1,2)",
    "q[a-b]",
    "inflow",
    "größe",
    "a_rather_long_name_of_a_column",
    "st1",
    "y.2",
    "E",
]
COMPARISONS = {"<": ["<=", "=<", "<"], ">": [">=", "=>", ">"], "=": ["=", "=="]}
GAPS = [" "] * 8 + ["\t", "\n", "\n  ", "\r\n", "\n\n", " \\ end: x <= 1\n"]


class RandomFile:
    """The text of a random model, and each part of the model as plain data."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.names = rng.sample(NAMES, rng.randint(2, len(NAMES)))
        self.gaps = rng.choice([GAPS, [" "], ["\n"]])
        self.sense, self.offset = rng.choice(["min", "max"]), self.value()
        self.costs = {name: self.value() for name in self.names}
        self.rows, self.products, self.indicators, self.lazy, self.sets = [], {}, [], [], []
        self.text = f"{self.sense}\n"
        self.put(
            "obj", ":", *self.terms(self.costs), *self.bracket(None), "/", "2", *self.signed(self.offset)
        )
        for header in ("Subject To", "Lazy Constraints"):
            self.text += f"{header}\n"
            for _ in range(rng.randrange(8)):
                self.lazy += [len(self.rows)] * (header != "Subject To")
                self.put_row()
        self.put_declarations()

    def value(self):
        return self.rng.choice([1, -1, 2, -0.5, 1e-7, 12345678, self.rng.uniform(-9, 9)])

    def signed(self, value):
        return ["-" if value < 0 else "+", self.rng.choice(["{!r}", "{:.17e}"]).format(abs(value))]

    def terms(self, entries):
        return [
            token
            for name, value in entries.items()
            for token in (*self.signed(value)[: 1 + (abs(value) != 1)], name)
        ]

    def bracket(self, row):
        size, tokens = len(self.names), ["+", "["]
        matrix = self.products[row] = np.zeros((size, size))
        for _ in range(self.rng.randint(1, 3)):
            i, j, value = self.rng.randrange(size), self.rng.randrange(size), self.rng.randint(1, 9)
            matrix[i, j] += value / 2
            matrix[j, i] += value / 2
            tokens += [*self.signed(value), self.names[i], *(["^", "2"] if i == j else ["*", self.names[j]])]
        return [*tokens, "]"]

    def put(self, *tokens):
        for token in tokens:
            may_touch = token in "+-*^" and self.rng.random() < 0.3
            self.text += token + ("" if may_touch else self.rng.choice(self.gaps))
        self.text += "\n"

    def put_row(self):
        rng, row = self.rng, len(self.rows)
        entries = {name: self.value() for name in rng.sample(self.names, rng.randint(1, len(self.names)))}
        kind, side, extra = rng.choice("<>="), self.value(), rng.choice(["", "", "range", "products", "if"])
        lower, upper = -INF if kind == "<" else side, INF if kind == ">" else side
        tokens = [f"c{row + 1}", ":"] * rng.randrange(2)
        if extra == "range" and kind == "<":
            lower = side - 3
            tokens += [*self.signed(lower), "<="]
        elif extra == "if":
            self.indicators.append((row, 0, 1, "IF"))
            tokens += [self.names[0], "=", "1", "->"]
        tokens += self.terms(entries) + (self.bracket(row) if extra == "products" else [])
        self.put(*tokens, rng.choice(COMPARISONS[kind]), *self.signed(side))
        self.rows.append((lower, entries, upper))

    def put_declarations(self):
        rng, self.columns = self.rng, {}
        integers = rng.sample(self.names, rng.randint(0, 2))
        self.text += "Bounds\n"
        for name in self.names:
            value = self.value()
            tokens, lower, upper = rng.choice(
                [
                    ([], 0, INF),
                    ([name, "free"], -INF, INF),
                    ([name, ">=", *self.signed(value)], value, INF),
                    ([name, "=", *self.signed(value)], value, value),
                    (["-", "inf", "<=", name, "<=", *self.signed(value)], -INF, value),
                ]
            )
            self.put(*tokens)
            self.columns[name] = (lower, upper, name in integers)
        self.text += "General\n"
        self.put(*integers)
        self.text += "SOS\n"
        for number in range(rng.randrange(3)):
            kind, (first, second) = rng.randint(1, 2), rng.sample(self.names, 2)
            self.put(f"set{number}", ":", f"S{kind}", "::", first, ":", "1", second, ":", "2.5")
            self.sets.append((f"set{number}", kind, [first, second], [1, 2.5]))
        self.text += "End\n"


@pytest.mark.parametrize("seed", range(120))
def test_a_random_file_gives_its_model_under_any_tuning(seed):
    file = RandomFile(seed)
    model = agreed(mpsio.read, file.text.encode(), file.rng.sample(tunings(), 5))
    assert isinstance(model, mpsio.Model), f"{model}\n{file.text}"
    assert_valid_model(model)
    assert (model.sense, model.offset, model.objective_name, model.warnings) == (
        file.sense,
        file.offset,
        "obj",
        (),
    )
    assert list(zip(model.col_names, model.c, strict=True)) == list(file.costs.items())
    assert rows_of(model) == file.rows
    assert list(model.row_names) == [f"c{row + 1}" for row in range(len(file.rows))]
    assert {name: column(model, name) for name in file.names} == file.columns
    products = {row: matrix.toarray() for row, matrix in {None: model.Q, **model.quadratic_rows}.items()}
    np.testing.assert_equal(products, file.products)
    assert (list(model.indicators), model.lazy_rows.tolist()) == (file.indicators, file.lazy)
    assert sets_of(model) == file.sets
