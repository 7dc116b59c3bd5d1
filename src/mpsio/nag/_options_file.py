"""e04xyc and h02xyc: the options of e04mzc and h02buc, read from a text file."""

from __future__ import annotations  # keeps the signatures in help() short

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, decode, quote
from mpsio._base.interruptions import is_interruption
from mpsio._formats.preset_reading import open_text, plain_errors_as
from mpsio._io.source import SourceLike
from mpsio.nag._e04mzc import e04mzc
from mpsio.nag._errors import NagError, bad_argument, file_error
from mpsio.nag._h02buc import h02buc
from mpsio.nag._mpsx import NagBoolean, OutputLevel, boolean, check_settings, or_standard_input, unreadable
from mpsio.nag._mpsx_printing import Printer

_E04MZC_NAMES = ("e04mzc", "nag_opt_qpconvex1_sparse_mps", "nag_opt_sparse_mps_read")
_H02BUC_NAMES = ("h02buc", "nag_ip_mps_read")
# A comment, which may lack its end; a quoted value; or a word. Blanks and = only separate these.
_TOKEN = re.compile(r'(?P<comment>/\*.*?(?:(?P<closed>\*/)|\Z))|"[^"\n]*"|(?:(?!/\*)[^\s=])+', re.DOTALL)
_CONSTANTS = {constant.lower(): constant for constant in (*get_args(NagBoolean), *get_args(OutputLevel))}


def e04xyc(
    name: str,
    opt_file: SourceLike,
    print: bool | NagBoolean = False,
    outfile: str | os.PathLike[Any] | None = None,
) -> dict[str, Any]:
    r"""Read the options of `e04mzc` from a text file, as NAG's e04xyc does.

    Parameters
    ----------
    name : str
        "e04mzc" or a long name of that routine.
    opt_file : path, bytes, open file or "stdin"
        The file. Its options stand between a line with ``begin`` and the routine's name, and ``end``.
    print : bool, "Nag_TRUE" or "Nag_FALSE", default False
        Whether to print the options that were set.
    outfile : path, optional
        A file to which the printed text is appended. By default it goes to standard output.

    Returns
    -------
    dict
        The options, as keyword arguments for `e04mzc`.

    Raises
    ------
    NagError
        If an argument is wrong, or the file is unreadable or not valid. Its ``code`` names the fault.

    Notes
    -----
    A set of options runs to ``end``, the next ``begin`` or the end of the file, and text outside a set is
    ignored. Blanks or ``=`` separate an option from its value, and ``/*`` and ``*/`` enclose a comment.

    A file that cannot be read is NE_NOT_READ_FILE. A value out of range has the code that the routine gives
    it. Every other fault is NE_BAD_PARAM, not NAG's finer code, and so is a file with no set for the routine.

    These are guesses where the manual is silent: only the routine's first set is read; keywords, option names
    and constants may be in any case; and a value with blanks stands in double quotes. All this holds for
    `h02xyc` too.

    Examples
    --------
    >>> mpsio.nag.e04xyc("e04mzc", b"begin e04mzc\n col_up_default = 50\nend\n")
    {'col_up_default': 50.0}
    """
    return _read_options(e04mzc, _E04MZC_NAMES, name, opt_file, print, outfile)


def h02xyc(
    name: str,
    opt_file: SourceLike,
    print: bool | NagBoolean = False,
    outfile: str | os.PathLike[Any] | None = None,
) -> dict[str, Any]:
    r"""Read the options of `h02buc` from a text file, as NAG's h02xyc does.

    Parameters
    ----------
    name : str
        "h02buc" or "nag_ip_mps_read".
    opt_file : path, bytes, open file or "stdin"
        The file. Its options stand between a line with ``begin`` and the routine's name, and ``end``.
    print : bool, "Nag_TRUE" or "Nag_FALSE", default False
        Whether to print the options that were set.
    outfile : path, optional
        A file to which the printed text is appended. By default it goes to standard output.

    Returns
    -------
    dict
        The options, as keyword arguments for `h02buc`.

    Raises
    ------
    NagError
        If an argument is wrong, or the file is unreadable or not valid. Its ``code`` names the fault.

    Examples
    --------
    >>> mpsio.nag.h02xyc("h02buc", b"begin h02buc\n obj_name = COST\nend\n")
    {'obj_name': 'COST'}
    """
    return _read_options(h02buc, _H02BUC_NAMES, name, opt_file, print, outfile)


def _read_options(
    routine: Callable[..., object],
    names: tuple[str, ...],
    name: str,
    opt_file: SourceLike,
    prints: bool | NagBoolean,
    outfile: str | os.PathLike[Any] | None,
) -> dict[str, Any]:
    if not isinstance(name, str) or name.lower() not in names:
        raise bad_argument(Code.NE_BAD_PARAM, f"name must be one of {', '.join(names)}, not {name!r}")
    if not isinstance(outfile, str | os.PathLike | None):
        raise bad_argument(Code.NE_BAD_PARAM, f"outfile must be a path, not {outfile!r}")
    prints = boolean("print", prints)
    defaults = dict(routine.__kwdefaults__ or {})
    del defaults["threads"]  # mpsio's own argument, and no option of NAG's
    file = _OptionsFile.load(None if opt_file == "stdin" else opt_file)
    options = file.options(names, defaults)
    try:
        check_settings(defaults | options)
    except NagError as error:
        raise NagError(replace(error.diagnostic, path=file.path)) from None
    if prints:
        with Printer(outfile) as printer:
            printer.settings(names[0], options)
    return options


def _convert(option: str, word: str, default: object) -> object:
    """The value that a word gives an option, whose default shows its type. Raises `ValueError`."""
    if isinstance(default, bool):
        return boolean(option, _CONSTANTS.get(word.lower(), word))
    if isinstance(default, int | float):
        return type(default)(word)
    return _CONSTANTS.get(word.lower(), word) if option == "output_level" else word


@dataclass(frozen=True)
class _OptionsFile:
    text: str
    path: str | None

    @classmethod
    def load(cls, source: SourceLike | None) -> _OptionsFile:
        parts = []
        try:
            with plain_errors_as(unreadable), open_text(or_standard_input(source)) as opened:
                while (segment := opened.next_segment()) is not None:
                    parts.append(bytes(segment.buffer[segment.start : segment.end]))
                    opened.release(segment)
        except OSError as error:
            if is_interruption(error):
                raise
            raise file_error(Code.NE_NOT_READ_FILE, "read", error) from error
        return cls(decode(b"\n".join(b"".join(parts).splitlines())), opened.path)

    def options(self, names: tuple[str, ...], defaults: Mapping[str, object]) -> dict[str, Any]:
        """The first set of options for the routine that has these names."""
        tokens = self._tokens()
        previous = ""
        for token in tokens:
            if previous == "begin" and token[0].lower() in names:
                return dict(self._settings(tokens, defaults))
            previous = token[0].lower()
        raise NagError(Diagnostic(Code.NE_BAD_PARAM, f"there is no line 'begin {names[0]}'", path=self.path))

    def _tokens(self) -> Iterator[re.Match[str]]:
        for token in _TOKEN.finditer(self.text):
            if not token["comment"]:
                yield token
            elif not token["closed"]:
                raise self._error(token, "this comment is never closed")

    def _settings(
        self, tokens: Iterator[re.Match[str]], defaults: Mapping[str, object]
    ) -> Iterator[tuple[str, object]]:
        for token in tokens:
            option = token[0].lower()
            if option in ("begin", "end"):
                return
            if option not in defaults:
                raise self._error(token, f"{quote(token[0])} is not one of the options {', '.join(defaults)}")
            value = next(tokens, None)
            # On a later line, a keyword starts the next setting: taking it as a name would hide the fault.
            if value is None or (
                value[0].lower() in ("begin", "end", *defaults)
                and "\n" in self.text[token.end() : value.start()]
            ):
                raise self._error(token, f"{option} has no value")
            try:
                yield option, _convert(option, value[0].strip('"'), defaults[option])
            except ValueError:
                raise self._error(value, f"{quote(value[0])} is not a valid value of {option}") from None

    def _error(self, token: re.Match[str], message: str) -> NagError:
        start = self.text.rfind("\n", 0, token.start()) + 1
        text = self.text[start:].partition("\n")[0]
        column = token.start() - start
        found = Diagnostic(
            Code.NE_BAD_PARAM,
            message,
            line=self.text.count("\n", 0, start) + 1,
            column=column + 1,
            width=min(len(token[0]), len(text) - column),
            text=text,
            path=self.path,
        )
        return NagError(found)
