"""What e04mxf prints when `mpslst` is set."""

from collections.abc import Mapping, Sequence

from mpsio._base.errors import Diagnostic, escape
from mpsio._formats.mps.rules import Rules
from mpsio.nag._outputs import NAME_LABELS


class Listing:
    """Prints each header and warning as soon as it is read, so that they appear even if the read fails."""

    def __init__(self, rules: Rules) -> None:
        self._printed: set[str] = set()
        rules.on_header, rules.on_warning = self._header, self._warning
        self._print("e04mxf: MPS input")

    def finish(self, names: Sequence[str] | None, sizes: Mapping[str, int]) -> None:
        """Print what is known only at the end. A query has no names."""
        if names is not None:
            for label, name in zip(NAME_LABELS, names, strict=True):
                self._print(f"  {label}: {escape(name)}".rstrip())
        self._print("  " + ", ".join(f"{size} = {count}" for size, count in sizes.items()))

    def _header(self, line: int, keyword: str) -> None:
        self._print(f"  Line {line}: {keyword}")

    def _warning(self, found: Diagnostic) -> None:
        self._print(str(found))

    def _print(self, text: str) -> None:
        if text not in self._printed:  # the parser reads a large file again to place an early error
            self._printed.add(text)
            print(text, flush=True)
