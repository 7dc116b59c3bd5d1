"""Tells the caller's own exceptions from mpsio's, and frees what an exception would keep alive.

A signal handler can raise any exception at almost any line, and `progress` any exception too. So the class
of an exception does not show where it comes from, but its traceback does. An ``except`` clause that would
convert, postpone or drop an exception asks here first.
"""

import traceback
from collections.abc import Callable, Iterator
from types import FrameType

# The flags of a function, and of one that takes *args. `inspect` has them, but is slow to import.
_CO_OPTIMIZED, _CO_VARARGS = 1, 4


def call_back(function: Callable[..., object], *arguments: object) -> None:
    """Call one of the caller's functions, so that `is_from_caller` knows its exceptions."""
    function(*arguments)


def is_interruption(error: BaseException) -> bool:
    """Whether this is Ctrl-C, an exit, or anything that a signal handler raised."""
    if not isinstance(error, Exception):
        return not isinstance(error, GeneratorExit)
    return any(map(_is_signal_handler, _frames(error)))


def is_from_caller(error: BaseException) -> bool:
    """Whether this is an interruption or comes from `call_back`. It must then be raised again as it is."""
    return any(frame.f_code is call_back.__code__ for frame in _frames(error)) or is_interruption(error)


def raise_if_from_caller(error: BaseException) -> None:
    """Raise the caller's exception again, also if it came up in a codec and Python 3.11 wrapped it."""
    if (cause := error.__cause__) is not None and type(cause) is type(error) and "codec failed" in str(error):
        error = cause
    if is_from_caller(error):
        raise error


def release_frames(error: BaseException | None, kinds: type | tuple[type, ...]) -> None:
    """Drop the variables of the finished frames of an error of these kinds, and of those that led to it."""
    while error is not None and isinstance(error, kinds):
        # A lack of memory comes first, because the search of a traceback needs some.
        if isinstance(error, MemoryError) or not is_from_caller(error):
            traceback.clear_frames(error.__traceback__)
        error = error.__context__


def _frames(error: BaseException) -> Iterator[FrameType]:
    return (frame for frame, _ in traceback.walk_tb(error.__traceback__))


def _is_signal_handler(frame: FrameType) -> bool:
    """A handler is known by its last argument, which is the frame that it interrupted.

    One that has deleted its arguments is known only while it is still installed.
    """
    code = frame.f_code
    if not code.co_flags & _CO_OPTIMIZED or str(frame.f_globals.get("__name__")).startswith("mpsio."):
        return False
    values = frame.f_locals
    arguments = [values.get(name) for name in code.co_varnames[: code.co_argcount]]
    if code.co_flags & _CO_VARARGS:
        rest = values.get(code.co_varnames[code.co_argcount + code.co_kwonlyargcount])
        arguments += rest if isinstance(rest, tuple) else ()
    if isinstance(values, dict):  # before Python 3.13 it is a copy, which `clear_frames` would miss
        values.clear()
    if frame.f_back is not None and any(argument is frame.f_back for argument in arguments[1:]):
        return True

    import signal

    handlers = map(signal.getsignal, range(1, signal.NSIG))
    return any(getattr(handler, "__code__", None) is code for handler in handlers)
