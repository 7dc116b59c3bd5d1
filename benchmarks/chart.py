"""Draws the README's chart from the saved results of `real`."""

from pathlib import Path

from benchmarks import report

FORMS = {"plain": "Plain text", "gzip": "As published (gzip)"}
PEER_COLOUR = "#999999"
READERS = {
    "mpsio-2": ("mpsio, 2 threads", "#0b4f9e"),
    "mpsio-1": ("mpsio, 1 thread", "#5a9fe0"),
    "cuopt": ("cuOpt's fast parser", PEER_COLOUR),
    "numnom": ("numnom", PEER_COLOUR),
    "gurobipy": ("Gurobi", PEER_COLOUR),
    "highspy": ("HiGHS", PEER_COLOUR),
}


def totals(part: report.Part) -> tuple[dict[str, float], int]:
    """Each reader's total time on the files that all of them read, and the number of those files."""
    times = {name: found for name in READERS if (found := report.times(part, name))}
    common = [label for label in part["bytes"] if all(label in found for found in times.values())]
    return {name: sum(found[label] for label in common) for name, found in times.items()}, len(common)


def draw(results: Path, target: Path) -> None:
    """Draw each reader's total time on the MIPLIB set, plain and as published."""
    from matplotlib.figure import Figure

    parts = report.load(results)
    if not (forms := [form for form in FORMS if form in parts]):
        raise ValueError(f"{results} holds neither the part `plain` nor the part `gzip`")
    figure = Figure(figsize=(9, 3.2), dpi=130, layout="constrained")
    panels = figure.subplots(1, len(forms), sharex=True, squeeze=False)[0]
    for axes, form in zip(panels, forms, strict=True):
        seconds, count = totals(parts[form])
        labels, colours = ([READERS[name][field] for name in seconds] for field in (0, 1))
        bars = axes.barh(labels, list(seconds.values()), color=colours)
        axes.bar_label(bars, fmt="{:#.3g} s", padding=3)
        axes.set_title(f"{FORMS[form]}, {count} files", fontsize=10)
        axes.invert_yaxis()
        axes.margins(x=0.2)
        axes.tick_params(left=False, bottom=False, labelbottom=False)
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    figure.suptitle("Total time to read files of MIPLIB 2017 (shorter is better)", fontweight="bold")
    figure.supxlabel(parts[forms[0]]["machine"], fontsize=6, color="#666666", wrap=True)
    figure.savefig(target)
