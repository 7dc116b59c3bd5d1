"""Small seeded models with every part and with awkward values. Each is bounded, and has a known solution."""

import numpy as np

from mpsio import Model

INF = np.inf
_WORDS = (
    "pair[0:5] x[1,2] a:b a-b 3a .x e1 E bin st free inflow $a *a S1 NAME RHS BND OBJ obj Constant é x(1)"
)
ODD_NAMES = (*_WORDS.split(), "a;b", "max", "Bounds", "end", "MARKER", "a b", "n" * 254, "n" * 255, "n" * 256)
VALUES = (1, -1, 2, -3, 0.5, -0.1, 1 / 3, 7)
# The lower bound, the upper bound, the integrality, and a value that the column can take.
COLUMNS = (
    *[(0, 4, 0, 1.5), (-2, 3, 0, -0.5), (0, 1, 1, 1), (-3, 5, 1, 2)] * 4,
    *[
        (0, INF, 0, 2),
        (-INF, INF, 0, -1),
        (-INF, -1, 0, -2),
        (-5, -0.5, 0, -1),
        (2, 2, 0, 2),
        (-0.0, 0, 0, 0),
    ],
    *[(0, INF, 1, 3), (-INF, INF, 1, -2), (0.5, 3.5, 1, 1), (1, 1, 1, 1), (-4, -1, 1, -2), (0, 1, 0, 0.5)],
    *[
        (1.5, 4, 2, 0),
        (2, 5, 3, 3),
        (0, 3, 2, 0.5),
        (-3, 4, 2, -1),
        (-3, -1, 2, 0),
        (2, INF, 2, 3),
        (0, 4, 3, 2),
    ],
)


class _Draft:
    """A model in the making, and a point that every row is made to hold."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        pool = COLUMNS if self.chance(0.75) else [item for item in COLUMNS if item[2] == 0]
        columns = [self.pick(pool) for _ in range(self.random.integers(2, 6))]
        self.switches = [len(columns), len(columns) + 1] if self.chance(0.25) else []
        columns += [(0, 1, 1, self.pick((0, 1))) for _ in self.switches]
        self.lower, self.upper, self.kinds, self.point = np.array(columns, float).T.copy()
        self.size, self.rows = len(columns), []

    def chance(self, share):
        return self.random.random() < share

    def pick(self, items):
        return items[self.random.integers(len(items))]

    def vector(self):
        return self.random.choice(VALUES, self.size) * (self.random.random(self.size) < 0.7)

    def form(self):
        factor = np.array([self.vector(), self.vector()])
        shape = self.pick(("squares", "convex", "convex", "any"))
        if shape == "any":
            return np.outer(*factor) + np.outer(*factor).T
        return np.diag(abs(factor[0])) if shape == "squares" else factor.T @ factor

    def ordered_set(self, name):
        members = self.random.permutation(self.size)[: self.random.integers(1, 5)]
        kind, weights = self.pick((1, 2)), self.random.permutation(len(members)) - 1.5
        if kind == 1 and self.chance(0.1):
            weights[0] = weights[-1]
        for column in members[np.argsort(weights)][kind:]:
            self.point[column] = 0
            if self.kinds[column] < 2:
                self.lower[column], self.upper[column] = (
                    min(self.lower[column], 0),
                    max(self.upper[column], 0),
                )
        return name, kind, self.pick((0, 0, 3)), members, weights

    def row(self, role):
        entries, form = self.vector(), self.form() if role == "quadratic" else None
        value = entries @ self.point + (0 if form is None else self.point @ form @ self.point)
        shapes = [(INF, 0.5), (INF, 2), (1, INF), (0, 0), (1.5, 0.25), (INF, INF)]
        below, above = self.pick(shapes + [(INF, 1)] * (6 if form is not None else 1))
        if role == "cut":  # a cut must hold at every solution
            below, above = below and below + 500, above + 500
            below = below or INF
        return {"role": role, "a": entries, "P": form, "lower": value - below, "upper": value + above}

    def boxes(self):
        """Rows that keep the columns with an infinite bound within 9 of zero."""
        for column in np.flatnonzero(np.isinf(self.lower) | np.isinf(self.upper)):
            for sign in (1, -1):
                entries = sign * np.eye(self.size)[column]
                yield {"role": "plain", "a": entries, "P": None, "lower": -INF, "upper": 9}

    def names(self, stem, count):
        names = [f"{stem}{k}" for k in range(count)]
        if count and self.chance(0.25):
            names[self.random.integers(count)] = self.pick(ODD_NAMES)
        return names


def generated(seed):
    """A model, and a feasible point of it."""
    draft = _Draft(seed)
    sets = [draft.ordered_set(name) for name in ("s", "")[: draft.pick((0, 0, 0, 0, 0, 0, 1, 2))]]
    roles = ["plain"] * draft.pick((0, 1, 2, 2, 3)) + ["indicator"] * len(draft.switches)
    roles += [role for role in ("quadratic", "cut", "lazy") if draft.chance(0.17)]
    rows = [*draft.boxes(), *map(draft.row, roles)]
    if draft.chance(0.2):
        draft.random.shuffle(rows)
    where = {role: [k for k, row in enumerate(rows) if row["role"] == role] for role in roles}
    links = zip(where.get("indicator", ()), draft.switches, strict=True)
    sense = draft.pick(("min", "max"))
    model = Model(
        draft.vector(),
        np.reshape([row["a"] for row in rows], (len(rows), draft.size)),
        row_lower=[row["lower"] for row in rows],
        row_upper=[row["upper"] for row in rows],
        col_lower=draft.lower,
        col_upper=draft.upper,
        integrality=draft.kinds.astype(np.uint8),
        offset=draft.pick((0, 0, 7, -0.25)),
        sense=sense,
        Q=draft.form() * (1 if sense == "min" else -1) if draft.chance(0.25) else None,
        quadratic_rows={k: rows[k]["P"] for k in where.get("quadratic", ())},
        sos=sets,
        indicators=[(row, column, draft.pick((0, 1)), "IF") for row, column in links],
        lazy_rows=where.get("lazy", []),
        cut_rows=where.get("cut", []),
        row_names=draft.names("r", len(rows)),
        col_names=draft.names("x", draft.size),
    )
    if draft.chance(0.1):
        return _with_extreme_entry(model, draft.point, *draft.pick(((1e-10, 1e8), (1e-8, 1e8), (1e15, 9))))
    return model, draft.point


def _with_extreme_entry(model, point, entry, bound):
    """The model with one more column, which a row of its own stops at a hundredth of its bound."""
    rows, cols = model.A.shape
    matrix = np.zeros((rows + 1, cols + 1))
    matrix[1:, :cols], matrix[0, cols] = model.A.toarray(), entry
    grown = Model(
        [*model.c, (100 if model.sense == "max" else -100) / max(bound / 100, 1)],
        matrix,
        row_lower=[-INF, *model.row_lower],
        row_upper=[entry * bound / 100, *model.row_upper],
        col_lower=[*model.col_lower, 0],
        col_upper=[*model.col_upper, bound],
        integrality=[*model.integrality, 0],
        sense=model.sense,
        row_names=["extreme", *model.row_names],
        col_names=[*model.col_names, "far"],
    )
    return (grown, np.append(point, 0)) if grown.verify(np.append(point, 0)).feasible else (model, point)
