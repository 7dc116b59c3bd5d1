"""Describes mpsio's objects and its interface as JSON, through public names alone."""

import dataclasses
import inspect
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import issparse

import mpsio
from mpsio.__main__ import main


def contents(value):
    """All that an object holds. A dict stands for what a later release may add to."""
    if isinstance(value, mpsio.Code):
        return ["Code", value.name, value.value]
    if isinstance(value, float):
        return ["float", repr(float(value))]  # keeps infinities and the sign of zero
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.names:
            return [[name, contents(value[name])] for name in value.dtype.names]
        return [value.dtype.name, repr(value.tolist())]
    if issparse(value):
        return [type(value).__name__, value.nnz, contents(value.toarray())]
    if isinstance(value, Mapping):
        return [[key, contents(item)] for key, item in value.items()]
    if dataclasses.is_dataclass(value):
        parts = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif isinstance(value, Exception):
        parts = {name: item for name, item in vars(value).items() if not name.startswith("_")}
        parts["__notes__"] = getattr(value, "__notes__", [])
    elif hasattr(value, "_asdict"):
        parts = value._asdict()
    else:
        assert isinstance(value, Sequence), value
        return list(map(contents, value))
    return {"class": public_classes(type(value))} | {name: contents(item) for name, item in parts.items()}


def public_objects():
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (mpsio, mpsio.nag, mpsio.imsl)
        for name in module.__all__
        if not inspect.ismodule(getattr(module, name))
    }


def public_classes(kind):
    """The public and built-in classes that an instance of `kind` is an instance of."""
    names = [name for name, public in public_objects().items() if public in kind.__mro__]
    names += [base.__name__ for base in kind.__mro__[:-1] if base.__module__ == "builtins"]
    return dict.fromkeys(names, True)


def signatures():
    """The name, kind and default of each parameter of each function, constructor and method."""
    callables = public_objects()
    for name, kind in public_objects().items():
        if inspect.isclass(kind):
            methods = inspect.getmembers(kind, inspect.isfunction)
            callables |= {f"{name}.{key}": method for key, method in methods if not key.startswith("_")}
    del callables["mpsio.Code"]  # its signature is that of `enum`, which varies with Python
    return {
        name: [
            [item.name, item.kind.name, None if item.default is item.empty else repr(item.default)]
            for item in inspect.signature(function).parameters.values()
        ]
        for name, function in callables.items()
    }


def classes():
    found = {}
    for name, kind in public_objects().items():
        if inspect.isclass(kind):
            found[name] = {"bases": public_classes(kind)}
            if dataclasses.is_dataclass(kind):
                found[name]["fields"] = {field.name: True for field in dataclasses.fields(kind)}
            elif issubclass(kind, tuple):  # programs unpack it, so it can never grow
                found[name]["fields"] = list(kind._fields)
    return found


def flags():
    """For each spelling of each command's options, whether it takes a value, and the values it lists."""
    return {
        name: {
            spelling: {
                "takes a value": not option.is_flag,
                "choices": dict.fromkeys(getattr(option.type, "choices", ()), True),
            }
            for option in command.params
            if option.param_type_name == "option"
            for spelling in (*option.opts, *option.secondary_opts)
        }
        for name, command in {"mpsio": main, **main.commands}.items()
    }


def interface():
    codes = {name: code.value for name, code in mpsio.Code.__members__.items()}
    return {"signatures": signatures(), "classes": classes(), "codes": codes, "flags": flags()}
