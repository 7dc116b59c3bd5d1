"""The ``mpsio`` command. SciPy, rich, matplotlib and Dask are imported only by the code that uses them."""

import io
import os
import signal
import sys
import threading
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

_INTERRUPTED = 128 + signal.SIGINT


class _Commands(click.Group):
    """Turns what can go wrong outside the program into a message and an exit status."""

    def invoke(self, context: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # for a terminal without UTF-8
        try:
            return super().invoke(context)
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
    """Inspect, check and convert optimisation models: MPS, QPS, LP, SDPA and .npz, plain or compressed.

    The exit status is 0 for success, 1 if any file failed and 2 for bad usage.
    """
