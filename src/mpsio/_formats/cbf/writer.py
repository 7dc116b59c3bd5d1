"""A conic program as CBF, in the order of items that the format's manual asks for."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mpsio._formats.cbf.contents import CONE_NAMES, Int64s
from mpsio._formats.cbf.loops import format_cones, format_lines
from mpsio._formats.cbf.variable_cones import place_cones
from mpsio._formats.request import WriteRequest
from mpsio._io.output import Piece, spans, write_pieces
from mpsio._model.conic_cones import (
    CONIC_KINDS,
    DUAL_EXP,
    DUAL_POWER,
    EXP,
    FREE,
    POWER,
    conic_cone_arrays,
    matrix_sides,
    starts_of,
)
from mpsio._model.conic_model import ConicModel
from mpsio._model.parts import Floats


def prepare_writing(model: ConicModel, request: WriteRequest) -> Callable[[IO[bytes]], None]:
    if model.Q is not None:
        raise ValueError("CBF cannot hold a quadratic objective: write this model as .npz")
    return partial(write_pieces, _Writer(model).pieces(), lines=model.A.nnz, threads=request.threads)


class _Writer:
    def __init__(self, model: ConicModel) -> None:
        self._model, self._cones = model, conic_cone_arrays(model.cones)
        self._entry_columns = np.repeat(np.arange(len(model.c)), np.diff(model.A.indptr))
        self._placement = place_cones(model, self._cones, self._entry_columns)
        self._set_numbers = np.full(len(self._cones.kinds), -1)  # the k of each @k:POW

    def pieces(self) -> Iterator[Piece]:
        kinds = self._cones.kinds
        version = 3 if len(self._cones.weights) else 2 if ((kinds == EXP) | (kinds == DUAL_EXP)).any() else 1
        yield f"VER\n{version}\n".encode()
        yield from self._weight_sets(POWER)
        yield from self._weight_sets(DUAL_POWER)
        yield f"\nOBJSENSE\n{self._model.sense.upper()}\n".encode()
        yield from self._structure()
        yield from self._data()

    def _weight_sets(self, kind: int) -> Iterator[Piece]:
        """Neighbours with equal weights share one set. This also fills in `_set_numbers`."""
        cones = self._cones
        if not len(chosen := np.flatnonzero(cones.kinds == kind)):
            return
        all_counts = np.diff(cones.weight_starts)
        counts, weights = all_counts[chosen], cones.weights[np.repeat(cones.kinds == kind, all_counts)]
        before = np.maximum(np.arange(len(weights)) - np.repeat(counts, counts), 0)
        is_new = np.logical_or.reduceat(weights != weights[before], starts_of(counts)[:-1])
        is_new |= np.diff(counts, prepend=0) != 0
        self._set_numbers[chosen] = np.cumsum(is_new) - 1
        counts, weights = counts[is_new], weights[np.repeat(is_new, counts)]
        yield f"\n{CONIC_KINDS[kind]}CONES\n{len(counts)} {len(weights)}\n".encode()
        yield from _lines([], np.insert(weights, starts_of(counts)[:-1], counts))

    def _structure(self) -> Iterator[Piece]:
        placement, sizes = self._placement, self._cones.sizes
        parts: tuple[NDArray[Any], ...] = self._cones.kinds, self._set_numbers, sizes
        yield from _item("PSDVAR", [matrix_sides(sizes[placement.psdvar])])
        # Free variables fill the gaps between the cones.
        starts = np.append(placement.first_columns, placement.scalar_count)
        gaps = starts - np.append(0, placement.first_columns + sizes[placement.var])
        places = np.flatnonzero(gaps)
        fillers = FREE, -1, gaps[places]
        yield from _cone_item(
            "VAR",
            *(
                np.insert(part[placement.var], places, fill)
                for part, fill in zip(parts, fillers, strict=True)
            ),
        )
        yield from _item("INT", [np.flatnonzero(self._model.integrality)])
        yield from _item("PSDCON", [matrix_sides(sizes[placement.psdcon])])
        yield from _cone_item("CON", *(part[placement.con] for part in parts))

    def _data(self) -> Iterator[Piece]:
        model, placement, scalar_count = self._model, self._placement, self._placement.scalar_count
        cols = _listed(model.c[scalar_count:])
        yield from self._matrix_variable_item("OBJFCOORD", [], cols, model.c[scalar_count + cols])
        cols = _listed(model.c[:scalar_count])
        yield from _item("OBJACOORD", [cols], model.c[cols])
        if len(_listed(offset := np.array([model.offset]))):
            yield b"\nOBJBCOORD\n"
            yield from _lines([], offset)

        is_con, is_psdcon = self._rows_in(placement.con), self._rows_in(placement.psdcon)
        rows, cols, values = model.A.indices, self._entry_columns, -model.A.data
        in_con, con_rows = is_con[rows], np.cumsum(is_con) - 1
        chosen = in_con & (cols >= scalar_count)
        yield from self._matrix_variable_item(
            "FCOORD", [con_rows[rows[chosen]]], cols[chosen] - scalar_count, values[chosen]
        )
        chosen = in_con & (cols < scalar_count)
        yield from _item("ACOORD", [con_rows[rows[chosen]], cols[chosen]], values[chosen])
        listed = _listed(constants := model.b[is_con])
        yield from _item("BCOORD", [listed], constants[listed])

        chosen, sizes = is_psdcon[rows], self._cones.sizes[placement.psdcon]
        matrices, i, j = _matrix_places((np.cumsum(is_psdcon) - 1)[rows[chosen]], sizes)
        yield from _item("HCOORD", [matrices, cols[chosen], i, j], values[chosen])
        listed = _listed(constants := model.b[is_psdcon])
        yield from _item("DCOORD", _matrix_places(listed, sizes), constants[listed])

    def _rows_in(self, chosen_cones: Int64s) -> NDArray[np.bool_]:
        is_chosen = np.zeros(len(self._cones.kinds), bool)
        is_chosen[chosen_cones] = True
        return np.repeat(is_chosen, self._cones.sizes)

    def _matrix_variable_item(
        self, keyword: str, leading: list[Int64s], places: Int64s, values: Floats
    ) -> Iterator[Piece]:
        """The file counts an entry off the diagonal twice, so it gets half of the column's coefficient."""
        matrices, i, j = _matrix_places(places, self._cones.sizes[self._placement.psdvar])
        return _item(keyword, [*leading, matrices, i, j], values / (1 + (i != j)))


def _listed(vector: Floats) -> Int64s:
    """The places that the file must list. Minus zero is among them, so that it reads back bit for bit."""
    return np.flatnonzero((vector != 0) | np.signbit(vector))


def _matrix_places(places: Int64s, sizes: Int64s) -> list[Int64s]:
    """The matrix, row and column of each place in a run of lower triangles with these sizes."""
    starts = starts_of(sizes)
    matrices = np.searchsorted(starts, places, side="right") - 1
    within = places - starts[matrices]
    rows = matrix_sides(within)
    return [matrices, rows, within - rows * (rows + 1) // 2]


def _item(keyword: str, indices: list[Int64s], values: Floats | None = None) -> Iterator[Piece]:
    if len(indices[0]):
        yield f"\n{keyword}\n{len(indices[0])}\n".encode()
        yield from _lines(indices, values)


def _lines(indices: list[Int64s], values: Floats | None) -> Iterator[Piece]:
    for span in spans(len(indices[0] if values is None else values)):
        yield partial(
            format_lines, [index[span] for index in indices], None if values is None else values[span]
        )


def _cone_item(keyword: str, kinds: NDArray[Any], set_numbers: Int64s, sizes: Int64s) -> Iterator[Piece]:
    if len(kinds):
        yield f"\n{keyword}\n{sizes.sum()} {len(kinds)}\n".encode()
    for span in spans(len(kinds)):
        yield partial(format_cones, CONE_NAMES, kinds[span], set_numbers[span], sizes[span])
