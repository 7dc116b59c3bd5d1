"""The options of `read`, each defined once.

The checks, the signature of `read` and the command's flags all follow from `ReadOptions`. To add an option,
add it there, describe it in the docstring of `read` and in docs/options.md, and use it in a format.
"""

from __future__ import annotations  # keeps the signatures in help() short

import inspect
import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    TypedDict,
    TypeVar,
    get_args,
    get_origin,
    get_type_hints,
)

from mpsio._base.cores import thread_count
from mpsio._io.encoding import check_encoding
from mpsio._io.source import DEFAULT_MAX_BYTES, Progress
from mpsio._io.url_text import check_storage_options

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])
FormatName = Literal["mps", "lp", "sdpa", "qplib", "cbf", "npz"]
_EVERY_FORMAT, _MPS_AND_LP, _MPS = get_args(FormatName), ("mps", "lp"), ("mps",)
_MPS_AND_QPLIB, _MPS_LP_AND_QPLIB = ("mps", "qplib"), ("mps", "lp", "qplib")
# Batches add this private key to the options, because their files may be of several formats.
IN_BATCH = "_in_batch"


class Option(NamedTuple):
    """All that there is to say of an option besides its type."""

    default: Any
    formats: tuple[str, ...]  # those whose text it says something about
    help: str = ""  # of its flag; an option without one has no flag
    # Given the option's name and any value but a default of None, returns it in its usual type, or raises
    # `ValueError`. An option whose type lists its choices needs no check of its own.
    check: Callable[[str, Any], Any] | None = None
    choices: tuple[str, ...] = ()  # filled in from the type


class _DefaultChoice(str):
    """An option's default for MPS, where LP has another. Identity tells it from a choice that was given."""


def choice(option: str, value: object, choices: Mapping[str, T]) -> T:
    """What an option's value stands for. Raises `ValueError` if it is none of the choices."""
    if isinstance(value, str) and value in choices:
        return choices[value]
    raise ValueError(f"{option} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def as_name(option: str, value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{option} must be a name or None, not {value!r}")
    return value


def as_number(option: str, value: object) -> float:
    if isinstance(value, Real) and not math.isnan(value):
        return float(value)
    raise ValueError(f"{option} must be a number, not {value!r}")


def as_optional_number(option: str, value: object) -> float | None:
    return None if value is None else as_number(option, value)


def as_positive_number(option: str, value: object) -> float:
    if (number := as_number(option, value)) <= 0:
        raise ValueError(f"{option} must be positive, not {number}")
    return number


def as_count(option: str, value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 1:
        raise ValueError(f"{option} must be a positive integer, not {value!r}")
    return int(value)


def as_thread_count(option: str, value: Any) -> int:
    return thread_count(value)


def as_flag(option: str, value: object) -> bool:
    return bool(value)


def as_encoding(option: str, value: T) -> T:
    check_encoding(value)
    return value


def as_function(option: str, value: T) -> T:
    if not callable(value):
        raise ValueError(f"{option} must be a callable or None, not {value!r}")
    return value


def as_storage_options(option: str, value: T) -> T:
    check_storage_options(value)
    return value


class ReadOptions(TypedDict, total=False):
    """The options of `read`, in the order of its signature."""

    format: Annotated[
        FormatName | None,
        Option(
            None,
            _EVERY_FORMAT,
            "Read the input as {choices}. By default its content decides, and then its suffix.",
        ),
    ]
    layout: Annotated[
        Literal["auto", "fixed", "free"],
        Option("auto", _MPS, "Read MPS input in this layout. The default, auto, detects it for each line."),
    ]
    problem: Annotated[
        str | None,
        Option(
            None, _MPS, "Read this problem from a file that holds several. The default is the first.", as_name
        ),
    ]
    objective: Annotated[
        str | None,
        Option(
            None,
            _MPS,
            "Use this row as the objective. The default is the row in OBJNAME, or else the first N row.",
            as_name,
        ),
    ]
    free_rows: Annotated[
        Literal["drop", "keep"],
        Option("drop", _MPS, "Drop or keep the N rows that are not the objective. The default is drop."),
    ]
    objective_rhs: Annotated[
        Literal["negate", "keep", "ignore"],
        Option(
            "negate",
            _MPS,
            "Negate, keep or ignore a right-hand side on the objective row to get the objective's constant. "
            "The default is negate.",
        ),
    ]
    rhs: Annotated[
        str | None, Option(None, _MPS, "Read the RHS set of this name. The default is the first.", as_name)
    ]
    ranges: Annotated[
        str | None, Option(None, _MPS, "Read the RANGES set of this name. The default is the first.", as_name)
    ]
    bounds: Annotated[
        str | None, Option(None, _MPS, "Read the BOUNDS set of this name. The default is the first.", as_name)
    ]
    default_lower: Annotated[
        float,
        Option(
            0.0, _MPS_AND_LP, "Give this lower bound to a column that has none. The default is 0.", as_number
        ),
    ]
    default_upper: Annotated[
        float,
        Option(
            math.inf,
            _MPS_AND_LP,
            "Give this upper bound to a column that has none. The default is inf.",
            as_number,
        ),
    ]
    marker_upper: Annotated[
        float | None,
        Option(
            1.0,
            _MPS,
            "Give this upper bound to a column that stands between integer markers and has no bounds. "
            "The default is 1.",
            as_optional_number,
        ),
    ]
    negative_upper: Annotated[
        Literal["free", "keep"],
        Option(
            DEFAULT_NEGATIVE_UPPER,
            _MPS_AND_LP,
            "If a column has a negative upper bound and no lower bound: free sets the lower bound to minus "
            "infinity, and keep leaves it. The default is free for MPS files and keep for LP files.",
        ),
    ]
    infinity: Annotated[
        float,
        Option(
            1e20,
            _MPS_AND_LP,
            "Treat a bound of at least this magnitude as infinite. The default is 1e20.",
            as_positive_number,
        ),
    ]
    duplicates: Annotated[
        Literal["error", "sum", "first", "last"],
        Option(
            DEFAULT_DUPLICATES,
            _MPS_LP_AND_QPLIB,
            "If an entry is given twice, report an error, sum the values, or keep the first or the last. "
            "The default is error for MPS files, and sum with a warning for LP files.",
        ),
    ]
    sense: Annotated[
        Literal["min", "max", "comment"] | None,
        Option(
            None,
            _MPS_LP_AND_QPLIB,
            "Give min or max to override the direction that the file states, or comment to follow a *SENSE: "
            "comment in an MPS file. This does not apply to SDPA or CBF files.",
        ),
    ]
    qmatrix: Annotated[
        Literal["average", "mirror"],
        Option(
            "average",
            _MPS_AND_QPLIB,
            "If QMATRIX or QCMATRIX is not symmetric, average it with its transpose, or mirror its one "
            "triangle. The default is average.",
        ),
    ]
    strict: Annotated[bool, Option(False, _EVERY_FORMAT, "Make every warning an error.", as_flag)]
    threads: Annotated[
        int | None,
        Option(
            None,
            _EVERY_FORMAT,
            "Use up to N threads for each file. By default the cores are divided among the jobs.",
            as_thread_count,
        ),
    ]
    names: Annotated[bool, Option(True, _EVERY_FORMAT, check=as_flag)]
    memory_map: Annotated[
        bool,
        Option(
            True,
            _EVERY_FORMAT,
            "Map plain files into memory, which is the default, or copy them piece by piece. "
            "Copying is safer if a file may change while it is read.",
            as_flag,
        ),
    ]
    encoding: Annotated[
        str | None,
        Option(
            None,
            _EVERY_FORMAT,
            "Decode the text with this encoding. By default the encoding is detected.",
            as_encoding,
        ),
    ]
    max_bytes: Annotated[
        int,
        Option(
            DEFAULT_MAX_BYTES,
            _EVERY_FORMAT,
            "Refuse an input of more than SIZE bytes after decompression. SIZE may end in K, M, G or T, "
            "which are powers of 1024. The default is 512G.",
            as_count,
        ),
    ]
    progress: Annotated[Progress | None, Option(None, _EVERY_FORMAT, check=as_function)]
    storage_options: Annotated[
        Mapping[str, Any] | None, Option(None, _EVERY_FORMAT, check=as_storage_options)
    ]


def _with_choices(annotation: Any) -> Option:
    kind, option = get_args(annotation)
    literals = [part for part in (kind, *get_args(kind)) if get_origin(part) is Literal]
    described: Option = option._replace(choices=get_args(literals[0])) if literals else option
    return described


DEFAULT_NEGATIVE_UPPER: Any = _DefaultChoice("free")
DEFAULT_DUPLICATES: Any = _DefaultChoice("error")
OPTIONS = {
    name: _with_choices(hint) for name, hint in get_type_hints(ReadOptions, include_extras=True).items()
}
DEFAULTS: dict[str, Any] = {name: option.default for name, option in OPTIONS.items()}
COMMON_OPTIONS = frozenset(name for name, option in OPTIONS.items() if option.formats == _EVERY_FORMAT)
# The options that say how to interpret a text.
RULE_OPTIONS = frozenset(OPTIONS.keys() - COMMON_OPTIONS | {"strict"})
_COLUMN_BOUNDS = ("default_lower", "default_upper", "marker_upper")


def options_of(format: str) -> frozenset[str]:
    return frozenset(name for name, option in OPTIONS.items() if format in option.formats)


def checked_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """A valid value for every option. A default bound whose magnitude counts as infinite is made so."""
    values = DEFAULTS.copy()
    for name, value in given.items():
        if (option := OPTIONS.get(name)) is None:
            if name != IN_BATCH:
                raise TypeError(f"unknown option {name!r}; the options are {', '.join(OPTIONS)}")
        elif value is option.default:
            continue
        elif option.check is not None:
            value = option.check(name, value)
        else:
            choice(name, value, dict.fromkeys(option.choices))
        values[name] = value
    if not RULE_OPTIONS.isdisjoint(given):
        for name in _COLUMN_BOUNDS:
            if values[name] is not None and abs(values[name]) >= values["infinity"]:
                values[name] = math.copysign(math.inf, values[name])
        if (lower := values["default_lower"]) > (upper := values["default_upper"]):
            raise ValueError(f"default_lower ({lower}) must not be above default_upper ({upper})")
    return values


def spelt_out(function: Function) -> Function:
    """Show each option of ``**options`` in a function's signature, for `help` and `inspect`."""
    signature = inspect.signature(function)
    *parameters, _ = signature.parameters.values()
    for name, option in OPTIONS.items():
        source = ReadOptions.__annotations__[name].__forward_arg__
        kind = source.removeprefix("Annotated[").partition(", Option(")[0]
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=kind)
        )
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    del function.__annotations__["options"]
    function.__annotations__.update(get_type_hints(ReadOptions))
    return function
