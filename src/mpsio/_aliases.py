"""The names under which pickles refer to mpsio's classes and functions.

A pickle stores the module and the name of each class. New pickles name only public modules, so that private
ones are free to move. Pickles of the first release name the private modules of that release.
"""

import importlib
import sys
from collections.abc import Callable, Iterable
from types import FunctionType, ModuleType
from typing import ForwardRef

# For each private module that old pickles name: the attributes of `mpsio` that it held. `mpsio._batch` and
# the private modules of `nag` and `imsl` still hold their classes. If one of them moves, add it here.
_OLD_MODULES = {
    "_codes": ("Code",),
    "_errors": ("Diagnostic", "ParseError", "ParseWarning", "_restore"),
    "_model": ("Model",),
    "_names": ("_Names",),
    "_parts": ("Cone", "Indicator", "SOS", "_QuadraticRows"),
    "_read": ("check", "read"),
    "_scan": ("Size", "scan"),
    "_sdp_model": ("SDPModel",),
    "_sdpa": ("read_sdpa",),
    "_write": ("write",),
}


def publish(module_name: str, names: Iterable[str]) -> None:
    """Make these classes and functions of a public module report it as their module, also in pickles.

    A private class that pickles hold is listed under a name with an underscore, and takes that name.
    """
    namespace = vars(sys.modules[module_name])
    for name in names:
        item = namespace.get(name)
        if isinstance(item, type | FunctionType) and name in (item.__name__, f"_{item.__name__}"):
            if isinstance(item, type):
                _bind_annotations(item)
            item.__module__, item.__qualname__ = module_name, name


def _bind_annotations(kind: type) -> None:
    """Tie a class's quoted annotations to its own module, where `typing.get_type_hints` resolves them."""
    annotations = dict(kind.__annotations__)  # a named tuple shares the original with its signature
    for field, annotation in annotations.items():
        text = annotation.__forward_arg__ if isinstance(annotation, ForwardRef) else annotation
        if isinstance(text, str):
            annotations[field] = ForwardRef(text, module=kind.__module__)
    kind.__annotations__ = annotations


def _forwarder(module_name: str, attributes: tuple[str, ...]) -> Callable[[str], object]:
    """A module's ``__getattr__``. It looks a name up in `mpsio` only when a pickle asks for it."""

    def forward(name: str) -> object:
        for attribute in (name, f"_{name}"):
            if attribute in attributes:
                return getattr(sys.modules["mpsio"], attribute)
        raise AttributeError(f"module {module_name!r} has no attribute {name!r}")

    return forward


def install_old_modules() -> None:
    """Make the old module names importable, without importing what they stand for."""
    importlib.import_module("mpsio._model")  # this package still exists, and its import loads nothing else
    for old_name, attributes in _OLD_MODULES.items():
        name = f"mpsio.{old_name}"
        module = sys.modules.setdefault(name, ModuleType(name))
        vars(module)["__getattr__"] = _forwarder(name, attributes)
