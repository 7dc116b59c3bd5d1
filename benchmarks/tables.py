"""Results, as Markdown tables and as JSON."""

import os
import platform
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import Figure

Row = dict[str, Figure]


def ratio(top: Figure, bottom: Figure) -> Figure:
    return "-" if isinstance(top, str) or isinstance(bottom, str) or not bottom else top / bottom


def ratios(figures: Row, pairs: Iterable[tuple[str, str]]) -> Row:
    """A column `a / b` for each pair. A table gives the geometric mean of such columns."""
    return {f"{top} / {bottom}": ratio(figures[top], figures[bottom]) for top, bottom in pairs}


@dataclass
class Table:
    title: str
    rows: dict[str, Row] = field(default_factory=dict)
    note: str = ""

    def means(self, columns: list[str]) -> Row:
        means: Row = {}
        for column in columns:
            values = [row[column] for row in self.rows.values() if not isinstance(row[column], str)]
            if " / " in column and values and len(self.rows) > 1:
                mean, whole = geometric_mean(values), len(values) == len(self.rows)
                means[column] = mean if whole else f"{_cell(mean)} ({len(values)} files)"
        return means

    def __str__(self) -> str:
        columns = list(next(iter(self.rows.values()), {}))
        rows = self.rows | ({"geometric mean": means} if (means := self.means(columns)) else {})
        cells = [["", *columns]]
        cells += [[label, *(_cell(row.get(column, "")) for column in columns)] for label, row in rows.items()]
        first, *widths = (max(3, *map(len, column)) for column in zip(*cells, strict=True))
        cells.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in widths)])
        lines = [" | ".join([label.ljust(first), *map(str.rjust, rest, widths)]) for label, *rest in cells]
        text = f"### {self.title}\n\n" + "".join(f"| {line} |\n" for line in lines)
        return f"{text}\n{self.note}" if self.note else text


def _cell(figure: Figure) -> str:
    if isinstance(figure, str):
        return figure
    return f"{figure:,.0f}" if isinstance(figure, int) or figure >= 99.95 else f"{figure:#.3g}"


def machine() -> str:
    """What a reader needs to put the figures in their place."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    cpu = next((line.partition(": ")[2] for line in lines if "model name" in line), platform.machine())
    parts = [cpu, f"{os.cpu_count()} cores", platform.system(), f"Python {platform.python_version()}"]
    for package in ("mpsio", "numpy", "scipy", "numnom", "libcuopt-client", "highspy", "gurobipy", "cplex"):
        parts += [f"{package} {found.version}" for found in metadata.distributions(name=package)][:1]
    return ", ".join(parts)
