"""Counts the nonzeros of a matrix in a grid of equal cells, and draws that."""

import io
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._model.sdp_model import SDPModel

# The pattern's longer side, in pixels. With at least two to a cell, no lone nonzero gets lost.
_SIDE = 1000
_MAX_CELLS = _SIDE // 2
_MAX_ASPECT = 3  # a matrix that is longer than this is stretched
_DPI = 120
_LEFT, _BOTTOM, _RIGHT, _TOP = 130, 40, 150, 150  # margins in pixels
_LEAST_WIDTH = 700  # that the title needs


class Grid(NamedTuple):
    """``counts[i, j]`` nonzeros lie in cell (i, j), which is ``steps`` rows by columns of the matrix."""

    shape: tuple[int, int]
    steps: tuple[int, int]
    counts: NDArray[np.int64]


def _share(length: int, shape: tuple[int, int]) -> float:
    """The length of one side of the picture, as a part of the longer one."""
    return max(length / max(*shape, 1), 1 / _MAX_ASPECT)


def empty_grid(shape: tuple[int, int]) -> Grid:
    """Cells hold whole rows and columns, and equally many, or the picture would show stripes of its own."""
    down, across = (max(1, -(-size // int(_MAX_CELLS * _share(size, shape)))) for size in shape)
    cells = (max(1, -(-shape[0] // down)), max(1, -(-shape[1] // across)))
    return Grid(shape, (down, across), np.zeros(cells, np.int64))


def bin_matrix(matrix: Any) -> Grid:
    """One strip of columns at a time, so that no temporary is as large as the matrix."""
    grid = empty_grid(matrix.shape)
    (height, width), (down, across) = grid.counts.shape, grid.steps
    edges = matrix.indptr[np.minimum(np.arange(width + 1) * across, matrix.shape[1])]
    for strip in range(width):
        rows = matrix.indices[edges[strip] : edges[strip + 1]]
        grid.counts[:, strip] = np.bincount(rows // down, minlength=height)
    return grid


def bin_sdp(model: SDPModel) -> Grid:
    """All the matrices laid over each other, with both triangles."""
    ends = np.cumsum(abs(model.block_sizes), dtype=np.int64)
    grid = empty_grid((int(ends[-1]), int(ends[-1])))
    kept = model.value != 0
    starts = (ends - abs(model.block_sizes))[model.block[kept]]
    rows, cols = ((starts + part[kept]) // grid.steps[0] for part in (model.row, model.col))
    mirrored = (model.row != model.col)[kept]
    for down, across in ((rows, cols), (cols[mirrored], rows[mirrored])):
        cells = np.bincount(down * len(grid.counts) + across, minlength=grid.counts.size)
        grid.counts[:] += cells.reshape(grid.counts.shape)
    return grid


def draw(grid: Grid, title: str, format: str) -> bytes:
    from matplotlib import colormaps, colors, figure, ticker

    (rows, cols), (down, across) = grid.shape, grid.steps
    high, wide = (round(_SIDE * _share(size, grid.shape)) for size in grid.shape)
    height, width = _BOTTOM + high + _TOP, _LEFT + max(wide + _RIGHT, _LEAST_WIDTH)
    picture = figure.Figure((width / _DPI, height / _DPI), _DPI)
    axes = picture.add_axes((_LEFT / width, _BOTTOM / height, wide / width, high / height))

    most = int(grid.counts.max())
    # Without the palest shades, so that a lone nonzero stands out from the white.
    shades = colors.ListedColormap(colormaps["YlGnBu"](np.linspace(0.4 if most > 1 else 0.85, 1, 256)))
    image = axes.imshow(
        np.ma.masked_equal(grid.counts, 0),
        cmap=shades,
        norm=colors.LogNorm(1, max(most, 2)),
        interpolation="none",
        aspect="auto",
        extent=(-0.5, grid.counts.shape[1] * across - 0.5, grid.counts.shape[0] * down - 0.5, -0.5),
    )
    axes.set(xlim=(-0.5, max(cols, 1) - 0.5), ylim=(max(rows, 1) - 0.5, -0.5), xlabel="column", ylabel="row")
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.spines[:].set(position=("outward", 2), color="0.6")  # clear of the outermost cells
    for axis, pixels in ((axes.xaxis, wide), (axes.yaxis, high)):
        axis.set_major_locator(ticker.MaxNLocator(pixels // 130, integer=True, min_n_ticks=1))
        axis.set_major_formatter("{x:,.0f}")
    if most > 1:
        place = ((_LEFT + wide + 24) / width, _BOTTOM / height, 16 / width, high / height)
        label = f"nonzeros in a cell of {down:,} x {across:,}"
        key = picture.colorbar(image, picture.add_axes(place), label=label, format="{x:,.0f}")
        key.set_ticks(np.unique(np.geomspace(1, most, 5).round()).tolist())
        key.minorticks_off()

    sizes = f"{rows:,} rows, {cols:,} columns, {int(grid.counts.sum()):,} nonzeros"
    picture.text(
        _LEFT / width, 1 - 40 / height, title, size=13, weight="bold", parse_math=False, usetex=False
    )
    picture.text(_LEFT / width, 1 - 68 / height, sizes, color="0.3")
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the title then shows a box
        picture.savefig(content, format=format, dpi=_DPI)
    return content.getvalue()
