"""What must hold for the writers: a model reads back the same from each format, or is refused."""

import io
import warnings

import mpsio
from mpsio._base.tuning import override

from .oracle import attempt, snapshot

# The writer makes these up if the model has none.
_OPTIONAL_NAMES = ("row_names", "col_names", "objective_name", "rhs_name", "ranges_name", "bounds_name")
_FIXED_WIDTH = 8


def _written(model, tuning, **options):
    """The bytes, and the text of all the writer's warnings."""
    file, settings = io.BytesIO(), {"min_threaded_size": 0} | tuning
    threads = settings.pop("threads")
    with override(**settings), warnings.catch_warnings(record=True, action="always") as caught:
        mpsio.write(model, file, threads=threads, **options)
    return file.getvalue(), " ".join(str(item.message) for item in caught)


def _may_be_refused(model):
    """The exceptions that docs/writing.md lists."""
    sets = [model.objective_name, model.rhs_name, model.ranges_name, model.bounds_name]
    names = [*model.row_names, *model.col_names, *sets]
    return (
        (any(" " in name for name in names) and any(len(name) > _FIXED_WIDTH for name in names))
        or any(name.upper() == "'MARKER'" for name in model.col_names)
        or any("\xa0" in item for item in (model.name, *names, *(g.name for g in model.cones + model.sos)))
        or any(item.name.startswith(("$", "*")) for item in model.sos)
    )


def _comparable(model, back, said):
    """Both models, without what docs/writing.md says that text does not keep."""
    expected, found = snapshot(model), snapshot(back)
    left_out = ["warnings"]
    if isinstance(model, mpsio.Model):
        left_out += [name for name in _OPTIONAL_NAMES if not getattr(model, name)]
        left_out += [name for name in ("ranges_name", "bounds_name") if not getattr(back, name)]
        left_out += ["row_lower", "row_upper"] if "no RHS and range give" in said else []
        for facts, source in ((expected, model), (found, back)):
            facts["lazy_rows"], facts["cut_rows"] = sorted(source.lazy_rows), sorted(source.cut_rows)
    return [{name: facts[name] for name in facts if name not in left_out} for facts in (expected, found)]


def assert_round_trips(model, tuning, is_read_by_default):
    """`model` is the outcome of a read. If `read` gives it by default, `write` may not refuse it."""
    if isinstance(model, mpsio.ParseError):
        return
    is_linear = isinstance(model, mpsio.Model)
    read = mpsio.read if is_linear else mpsio.read_sdpa
    assert snapshot(attempt(read, _written(model, tuning, format="npz")[0])) == snapshot(model)
    try:
        text, said = _written(model, tuning)
    except ValueError as error:
        assert not is_read_by_default or (is_linear and _may_be_refused(model)), error
        return
    back = attempt(read, text)
    assert not isinstance(back, mpsio.ParseError), back
    expected, found = _comparable(model, back, said)
    assert found == expected, [name for name in expected if found[name] != expected[name]]
