"""``mpsio spy``."""

import os
import sys

import click

from mpsio._base.errors import escape
from mpsio._base.extras import require
from mpsio._cli.inputs import STANDARD, Input
from mpsio._cli.options import PATH, ReadingCommand
from mpsio._cli.pattern import bin_matrix, bin_sdp, draw
from mpsio._cli.running import Options, load_or_exit
from mpsio._formats.writing import open_destination
from mpsio._io.url_text import plain_name
from mpsio._model.sdp_model import SDPModel

_FORMATS = ("png", "svg", "pdf")
_MAX_TITLE = 50


@click.command(cls=ReadingCommand, short_help="Draw the sparsity pattern.")
@click.argument("file", type=PATH)
@click.option(
    "--output",
    "-o",
    required=True,
    type=PATH,
    help="Write the picture to this .png, .svg or .pdf file. A - writes PNG to standard output.",
)
@click.option("--hessian", is_flag=True, help="Draw Q, the quadratic objective, in place of A.")
def spy(file: str, output: str, hessian: bool, reading: Options) -> None:
    """Draw the sparsity pattern of the model in FILE, which may be - for standard input.

    A large matrix is binned, and the colour gives the number of nonzeros in each cell.
    """
    format = "png" if output == STANDARD else os.path.splitext(plain_name(output))[1][1:].lower()
    if format not in _FORMATS:
        raise click.BadParameter("the name must end in .png, .svg or .pdf", param_hint="--output")
    if output == STANDARD and (sys.stdout is None or sys.stdout.isatty()):
        raise click.UsageError("PNG is binary: send standard output to a file or a pipe")
    require("plot", "mpsio spy")
    model = load_or_exit(file, reading | {"names": False})
    title = os.path.basename(Input(file).label)
    if hessian and (isinstance(model, SDPModel) or model.Q is None):
        raise ValueError(f"{title} has no quadratic objective")
    grid = bin_sdp(model) if isinstance(model, SDPModel) else bin_matrix(model.Q if hessian else model.A)
    content = draw(grid, escape(title)[:_MAX_TITLE] + (": Q" if hessian else ""), format)
    if output == STANDARD:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        with open_destination(output, None) as opened:
            opened.write(content)
