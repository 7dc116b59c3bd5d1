"""Small LP files for tests. The assertions, and the mark ``@``, are those of `mps_helpers`."""

from mps_helpers import dense


def lp(tail="", *, objective="obj: x + 2 y", rows="c: x + y >= 1", end="End"):
    """A model of one row and two columns, with parts replaced and further sections in ``tail``."""
    parts = ["Minimize", objective, "Subject To", rows, tail, end]
    return "".join(f"{part}\n" for part in parts if part)


def rows_of(model):
    """Each row as its lower bound, its entries by the column's name, and its upper bound."""
    entries = [
        {name: value for name, value in zip(model.col_names, row, strict=True) if value}
        for row in dense(model.A)
    ]
    return list(zip(model.row_lower.tolist(), entries, model.row_upper.tolist(), strict=True))


def column(model, name):
    """A column's bounds and integrality."""
    at = model.col_names.index(name)
    return model.col_lower[at], model.col_upper[at], model.integrality[at]


def sets_of(model):
    return [
        (item.name, item.kind, [model.col_names[at] for at in item.columns], item.weights.tolist())
        for item in model.sos
    ]
