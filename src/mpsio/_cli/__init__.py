"""The ``mpsio`` command. SciPy, rich, matplotlib and Dask are imported only by the code that uses them."""

import io
import os
import re
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Any

import click

from mpsio import __version__
from mpsio._cli.check import check
from mpsio._cli.convert import convert
from mpsio._cli.diff import diff
from mpsio._cli.info import info
from mpsio._cli.output import describe, say
from mpsio._cli.spy import spy
from mpsio._cli.verify import verify
from mpsio._io.url_text import redact

_INTERRUPTED = 128 + signal.SIGINT
_ARGUMENTS = "mpsio.arguments"  # the key of the command line in click's `Context.meta`


class _Commands(click.Group):
    """Turns what can go wrong outside the program into a message and an exit status."""

    def parse_args(self, context: click.Context, args: list[str]) -> list[str]:
        context.meta[_ARGUMENTS] = tuple(args)
        try:
            return super().parse_args(context, args)
        except click.ClickException as error:
            _hide_secrets(error, context.meta[_ARGUMENTS])
            raise

    def invoke(self, context: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # for a terminal without UTF-8
        try:
            return super().invoke(context)
        except click.ClickException as error:
            _hide_secrets(error, context.meta.get(_ARGUMENTS, ()))
            raise
        except BrokenPipeError:
            raise  # click ends quietly
        except (OSError, ValueError, ImportError, MemoryError) as error:
            say(describe(error), err=True)
            context.exit(1)
        except KeyboardInterrupt:
            if threading.active_count() > 1:  # files being written are finished, unless Ctrl-C comes again
                signal.signal(signal.SIGINT, signal.SIG_DFL)
            say("\nInterrupted", err=True)
            context.exit(_INTERRUPTED)
        finally:
            _drop_unwritable_output()


def _hide_secrets(error: click.ClickException, arguments: Sequence[str]) -> None:
    """Click repeats a wrong argument in its message, as it was given or as its `repr`."""
    for argument in sorted(arguments, key=len, reverse=True):
        # A URL may follow the name of an option, as in --output=URL or -oURL.
        url = re.sub(r"^(?:--[\w-]+=|-\w)", "", argument)
        if (shown := redact(url)) != url:
            message = error.message.replace(url, shown).replace(repr(url)[1:-1], shown)
            error.message, error.args = message, (message,)  # type: ignore[misc]


def _drop_unwritable_output() -> None:
    """The failure has been reported once. Python would report it again as it exits, and change the status."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    "mpsio",
    cls=_Commands,
    commands=[info, check, convert, diff, verify, spy],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="mpsio %(version)s", help="Show the version and exit.")
def main() -> None:
    """Inspect, check and convert models: MPS, QPS, LP, QPLIB, SDPA, CBF and .npz, plain or compressed.

    The exit status is 0 for success, 1 if any file failed and 2 for bad usage.
    """
