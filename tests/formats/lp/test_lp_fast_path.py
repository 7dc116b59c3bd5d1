"""The fast path reads what the general path reads, in each writer's style and beside odd text."""

import io
import random
import warnings

import pytest
from write_helpers import facts

import mpsio
from mpsio._base.tuning import override

GUROBI = "\\ LP format - for model browsing\n"
NUMBERS = ["1", "2", "0", "32.0", ".5", "1e3", "6.248801271", "1711.2661978812345678", "1e-07", "1e30"]
ODD_NAMES = [
    "st", "End", "gen", "subject", "free", "inf", "nan", "x+y", "a:b", "q(a]:b)", "z[1,2]", "z(a-b)",
    "3a", "größe", "x\u2212y", "(x+y)", "(x", "x^2", "x\\y", "x007", "x99999999", "\xa0x",
    "semi-continuous", "a::b:", "x\x01",
]  # fmt: skip
ODD_WORDS = [
    "1e999",
    "1.2.3",
    "-",
    "+",
    "=<",
    "==",
    ":",
    "->",
    "[",
    "]",
    "\\ note\n",
    "\r",
    "\t",
    "<= 2",
    "S1",
]
TUNINGS = [
    {},
    {"chunk_size": 64},
    {"chunk_size": 700, "min_threaded_size": 0, "bytes_per_worker": 1, "oversubscribes": True},
]


class Writer:
    """Writes one random file. `oddness` is the chance of each word being one that writers do not give."""

    def __init__(self, seed, oddness):
        self.random = rng = random.Random(seed)
        self.oddness = oddness
        pattern = rng.choice(["x{}", "x{:04}", "flow_of_a_rather_long_name[{},b]", "y#{}#7", "é{}"])
        self.names = [pattern.format(number) for number in rng.sample(range(900), rng.choice([40, 300]))]
        self.after_sign, self.between = rng.choice(["", " "]), rng.choice([" ", " ", "\n", "  \n  "])
        self.label = rng.choice(["c{}:", "row({})[a:b]:", "", "r{}:"])

    def odd(self, usual, others=ODD_WORDS):
        return self.random.choice(others) if self.random.random() < self.oddness else usual

    def name(self, name=None):
        return self.odd(name or self.random.choice(self.names), ODD_NAMES + self.names[:9])

    def value(self):
        return self.odd(
            self.random.choice(["", "-", "+"]) + self.random.choice(NUMBERS), [*ODD_WORDS, "-inf", "+Inf"]
        )

    def terms(self, count, factor=lambda: ""):
        words = []
        for name in self.random.sample(self.names, min(count, len(self.names))):
            sign = self.random.choice(["+", "-"] if words else ["+", "-", ""])
            number = self.odd(self.random.choice(["", self.random.choice(NUMBERS)]))
            words.append(f"{sign}{self.after_sign}{number}{' ' * bool(number)}{self.name(name)}{factor()}")
        return self.between.join(words)

    def products(self, count):
        return self.terms(count, lambda: self.random.choice([" ^2", " ^ 2", "^2", f" * {self.name()}"]))

    def row(self, number):
        label = self.odd(
            self.label.format(number), ["", "c1:", "c :", "->:", "i: x1 = 1 ->", "i: x1 = 1\n->", "0 <= 2\n"]
        )
        comparison = self.odd(self.random.choice(["<=", ">=", "=", "<"]))
        side = self.value().replace("1e30", "3")
        terms = self.terms(self.random.choice([1, 2, 3, 5, 12, 200]))
        return f" {label}{self.between}{terms}{self.between}{comparison} {side}\n"

    def bound(self, name):
        form = self.random.choice(
            ["{0} <= {1} <= {2}", "{0} <= {1}", "{1} >= {0}", "{1} = {0}", "{1} Free", "{2} > {1}"]
        )
        return f" {self.odd(form).format(self.value(), self.name(name), self.value())}\n"

    def text(self):
        rng = self.random
        sections = [
            "Subject To\n" + "".join(map(self.row, range(60))),
            "Lazy Constraints\n" + "".join(map(self.row, range(60, 70))),
            "Bounds\n" + "".join(map(self.bound, rng.sample(self.names, 30))),
            "Generals\n" + self.between.join(map(self.name, rng.sample(self.names, 20))) + "\n",
            "Binaries\n" + self.between.join(map(self.name, rng.sample(self.names, 9))) + "\n",
        ]
        if rng.random() < 0.3:
            rng.shuffle(sections)
        objective = f"Minimize\n obj: {self.terms(50)} + [ {self.products(50)} ] / 2\n"
        text = GUROBI * (rng.random() < 0.2) + objective + "".join(sections) + "End\n"
        return text.replace("\n", rng.choice(["\n", "\n", "\r\n"])).encode()


def outcome(source, **options):
    try:
        with warnings.catch_warnings(action="ignore"):
            model = mpsio.read(source, format="lp", **options)
    except mpsio.ParseError as error:
        return error.diagnostic
    return facts(model), model.warnings


@pytest.mark.parametrize("oddness", [0, 0.0005, 0.02])
def test_both_paths_agree(oddness):
    models = 0
    for seed in range(40):
        text = Writer(seed, oddness).text()
        options = [{}, {"default_upper": 2}, {"default_lower": 1, "infinity": 100}, {"strict": True}][
            seed % 4
        ]
        with override(fast_path=False):
            expected = outcome(text, **options), mpsio.check(text, format="lp")
        models += isinstance(expected[0], tuple)
        for tuning in TUNINGS:
            with override(**tuning):
                found = outcome(text, threads=3, **options), mpsio.check(text, format="lp", threads=3)
            assert found == expected, (seed, tuning)
    assert models >= 10 or oddness > 0.01


def rows(labels, name="x{}"):
    lines = (
        f" {label}: {name.format(i)} - 2 {name.format(i // 2 + 5000)} >= 1\n"
        for i, label in enumerate(labels)
    )
    return f"min\n obj: {name.format(0)}\nst\n{''.join(lines)}end\n".encode()


@pytest.mark.parametrize("as_source", [bytes, io.BytesIO])
def test_a_repeated_label_in_a_large_file_has_its_line(as_source):
    text = rows([f"r{i}_" for i in range(4000)] + ["r7_"])
    with override(**TUNINGS[-1]), pytest.warns(mpsio.ParseWarning):
        model = mpsio.read(as_source(text), threads=3)
    assert [(item.code, item.line) for item in model.warnings] == [("NW_LP_REPEAT_ROW", 4004)]
    assert model.shape[0] == 4001


@pytest.mark.parametrize("last", ["x07", "x", "y7", "x99999999", "x123456789"])
def test_a_name_that_breaks_the_numbering_keeps_every_column(last):
    text = rows(f"r{i}" for i in range(3000)).replace(
        b"end", f" z: x7 + 3 {last} + 4 x5001 = 1\nend".encode()
    )
    with override(**TUNINGS[-1]):
        model = mpsio.read(text, threads=3)
    row = model.A.tocsr()[[-1]]
    assert {model.col_names[j]: value for j, value in zip(row.indices, row.data, strict=True)} == {
        "x7": 1, last: 3, "x5001": 4,
    }  # fmt: skip
    assert model.shape == (3001, 3000 + 1500 + 1)
