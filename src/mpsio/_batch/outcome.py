"""What a job gave or raised, in a form that always survives the way back from another process."""

import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.interruptions import is_interruption


@dataclass
class Outcome:
    value: Any = None
    error: Exception | None = None
    warnings: Sequence[Diagnostic] = ()  # for the caller's thread to issue, even after an error

    def __sizeof__(self) -> int:
        """Dask asks for this, and has its own measures for the containers and arrays in a value."""
        sizeof = getattr(sys.modules.get("dask.sizeof"), "sizeof", sys.getsizeof)
        return object.__sizeof__(self) + int(sizeof(self.value))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the content separately, because one object that fails to unpickle breaks a process pool."""
        return *self._packed(), {"warnings": self.warnings}

    def _packed(self) -> tuple[Callable[..., "Outcome"], tuple[Any, ...]]:
        if self.error is not None:
            trace = "".join(traceback.format_exception(self.error)).rstrip()
            return _open_error, (_dumps_or_none(self.error), _summary(self.error), trace)
        try:
            return _open_value, (_dumps(self.value),)
        except Exception as error:
            return _undeliverable, (_summary(error),)


def attempt(job: Callable[[], Any]) -> Outcome:
    """Run a job, which returns a value or an outcome of its own."""
    try:
        result = job()
    except Exception as error:
        if is_interruption(error):
            raise
        traceback.clear_frames(error.__traceback__)  # or each error that is kept would keep its model
        return Outcome(error=error)
    return result if isinstance(result, Outcome) else Outcome(result)


def _summary(error: Exception) -> str:
    return "".join(traceback.format_exception_only(error)).strip()


def _dumps(content: object) -> bytes:
    try:
        return pickle.dumps(content, pickle.HIGHEST_PROTOCOL)
    except Exception:
        # On Dask, the classes of a script or notebook came by cloudpickle, and only it can take them back.
        if (cloudpickle := sys.modules.get("cloudpickle")) is None:
            raise
        return bytes(cloudpickle.dumps(content))


def _dumps_or_none(content: object) -> bytes | None:
    try:
        return _dumps(content)
    except Exception:
        return None


def _undeliverable(reason: str) -> Outcome:
    return Outcome(error=pickle.PickleError(f"the result cannot be sent back from the worker: {reason}"))


def _open_value(data: bytes) -> Outcome:
    try:
        return Outcome(pickle.loads(data))
    except Exception as error:
        return _undeliverable(_summary(error))


def _open_error(data: bytes | None, summary: str, trace: str) -> Outcome:
    error = _open_value(data).value if data else None
    if not isinstance(error, Exception):
        error = RuntimeError(summary)
    if not isinstance(error, ParseError | OSError):  # these need no traceback
        error.add_note(f"In the worker:\n{trace}")
    return Outcome(error=error)
