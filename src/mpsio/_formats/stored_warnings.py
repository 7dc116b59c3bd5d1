"""Reports the warnings that an ``.npz`` file has kept from the text that its model was read from."""

from collections.abc import Iterable
from dataclasses import replace

from mpsio._base.errors import Diagnostic, ParseError, escape


def stored_warnings(warnings: Iterable[Diagnostic], path: str | None) -> list[Diagnostic]:
    """The warnings as findings in the ``.npz`` at `path`. Each says which file its line belongs to."""

    def restated(warning: Diagnostic) -> Diagnostic:
        origin = escape(warning.path) if warning.path else "the original text"
        note = f"stored in the .npz; it was found in {origin}"
        return replace(warning, message=f"{warning.message} ({note})", path=path)

    return [restated(warning) for warning in warnings]


def as_errors(found: Iterable[Diagnostic]) -> list[Diagnostic]:
    """What ``strict=True`` makes of some findings."""
    return [replace(item, severity="error") if item.severity == "warning" else item for item in found]


def refuse_stored_warnings(warnings: Iterable[Diagnostic], path: str | None) -> None:
    """Raise the first warning as an error, as ``strict=True`` would have done for the original text."""
    for found in as_errors(stored_warnings(warnings, path)):
        if found.severity == "error":
            raise ParseError(found)
