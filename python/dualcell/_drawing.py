"""Draws what a case would solve on Matplotlib's axes, in the case's own coordinates."""

from typing import Any

import numpy as np

from dualcell._library import extra

MARK_COLOURS = {"monitor": "C0", "source": "C1"}
BLOCK = -1  # in place of a material
MOST_NAMED = 12  # materials in the legend


def draw_triangles(layout: dict[str, Any], ax: Any) -> None:
    polygons = extra("matplotlib.collections", "plot").PolyCollection
    outlines, names = layout["outlines"], layout["materials"]
    for k in np.unique(layout["material"]).astype(int):
        colour = (f"C{2 + (k - 1) % 8}", 0.5) if k else "white"
        label = names[k] if 0 < k <= MOST_NAMED else None
        if k == BLOCK:
            colour, label = "0.3", "block"
        own = outlines[layout["material"] == k]
        ax.add_collection(polygons(own, fc=[colour], ec="0.6", lw=0.3, label=label))
    in_pml = outlines[int(layout["first_in_pml"]) :]
    if len(in_pml):
        ax.add_collection(polygons(in_pml, fc=[("black", 0.15)], lw=0, label="PML"))


def draw_marks(marks: list[dict[str, Any]], ax: Any) -> None:
    for kind, colour in MARK_COLOURS.items():
        ends = np.array([mark["ends"] for mark in marks if mark["kind"] == kind]).reshape(-1, 2, 2)
        is_point = (ends[:, 0] == ends[:, 1]).all(axis=1)
        strokes = np.insert(ends, 2, np.nan, axis=1).reshape(-1, 2)
        dots = (3 * np.flatnonzero(is_point)).tolist()
        if len(ends):
            marker = "o" if dots else None
            ax.plot(*strokes.T, color=colour, lw=2, marker=marker, markevery=dots, label=f"{kind}s")
    for mark in marks:
        if "name" in mark:
            offset = {"xytext": (4, 4), "textcoords": "offset points"}
            ax.annotate(mark["name"], mark["ends"][0], parse_math=False, **offset)


def draw_layout(layout: dict[str, Any], unit: str | None, ax: Any) -> Any:
    ax = ax or extra("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
    draw_triangles(layout, ax)
    draw_marks(layout["marks"], ax)
    suffix = f" ({unit})" if unit else ""
    x, y = layout["box"].T
    ax.set(xlim=x, ylim=y, xlabel=f"x{suffix}", ylabel=f"y{suffix}", aspect="equal")
    if ax.get_legend_handles_labels()[0]:
        for text in ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False).texts:
            text.set_parse_math(False)
    return ax
