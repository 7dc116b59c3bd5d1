"""The names under which pickles refer to mpsio's classes and functions.

A pickle stores the module and the name of each class. New pickles of objects name only public modules, so
that private ones are free to move. Pickles of the first release name the private modules of that release.
"""

import copyreg
import functools
import importlib
import operator
import sys
from collections.abc import Callable, Iterable
from types import FunctionType, ModuleType
from typing import Any

# From this protocol on, an object is taken apart into a function of its class, and its state. Every protocol
# can store those parts.
_PARTS_PROTOCOL = 2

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
    """Make pickles refer to these classes and functions by their names in a public module.

    Functions and exceptions report that module as their own, so tracebacks show it too. Every other class
    keeps its own module, because that is where `inspect` looks for its source. A private class that pickles
    hold is listed under a name with an underscore.
    """
    namespace = vars(sys.modules[module_name])
    for name in names:
        item = namespace.get(name)
        if not isinstance(item, type | FunctionType) or name not in (item.__name__, f"_{item.__name__}"):
            continue
        if isinstance(item, FunctionType) or issubclass(item, Exception):
            item.__module__, item.__qualname__ = module_name, name
        else:
            copyreg.pickle(item, functools.partial(_take_apart, module_name, name))


def _take_apart(module_name: str, name: str, item: Any) -> tuple[Any, ...]:
    """What a pickle would hold of an object, with the public name of its class in place of the class."""
    function, arguments, *state = item.__reduce_ex__(_PARTS_PROTOCOL)
    if function is type(item):
        function, arguments = operator.call, (function, *arguments)
    if arguments[0] is not type(item):  # it is stored as an object of another class
        return function, arguments, *state
    return _rebuild, (module_name, name, function, *arguments[1:]), *state


def _rebuild(module_name: str, name: str, function: Callable[..., object], *arguments: object) -> object:
    """Make the object that `_take_apart` described. Stored pickles call this, so its signature is fixed."""
    return function(getattr(importlib.import_module(module_name), name), *arguments)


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
