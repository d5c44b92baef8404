#!/usr/bin/python3
"""Draws the manual's picture of a triangle's micro-cells and nodes, into output/perf."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial.legendre import legroots
from numpy.typing import NDArray

from common import OUTPUT

DEGREE = 3
CORNERS = np.array([[0, 0], [1, 0], [0.45, 0.85]])
DUAL = (legroots([0] * DEGREE + [1, 1]) + 1) / 2
PRIMAL = 1 - DUAL[::-1]


def point(cell: int, xi: float, eta: float) -> NDArray[np.float64]:
    u, v = ((CORNERS[(cell + k) % 3] - CORNERS[cell]) / 2 for k in (1, 2))
    return np.array(CORNERS[cell] + xi * u + eta * v - xi * eta * (u + v) / 3)


def draw_cells(axes: Axes, title: str) -> None:
    for cell, colour in enumerate(("#dce9f7", "#fdebd3", "#dff0dc")):
        outline = np.array([point(cell, *at) for at in ((0, 0), (1, 0), (1, 1), (0, 1))])
        axes.fill(*outline.T, facecolor=colour, edgecolor="grey")
        x, y = point(cell, -0.16, -0.16)
        axes.text(x, y, f"vertex {cell}", ha="center", va="center")
    for label, start, end in ("ξ", (0.2, -0.1), (0.6, -0.1)), ("η", (-0.1, 0.2), (-0.1, 0.6)):
        tail, head = (tuple(point(0, *at)) for at in (start, end))
        axes.annotate(label, head, tail, arrowprops={"arrowstyle": "->"}, ha="center", va="center")
    axes.set(title=title, aspect="equal", xlim=(-0.2, 1.2), ylim=(-0.3, 1))
    axes.axis("off")


def draw_nodes(axes: Axes, nodes: NDArray[np.float64], edge: int, labels: list[str]) -> None:
    """The nodes differ by how many of their two indices are `edge`."""
    indices = [(i, j) for i in range(DEGREE + 1) for j in range(DEGREE + 1)]
    for count, (style, label) in enumerate(zip(("k.", "bs", "r*"), labels, strict=True)):
        chosen = [(i, j) for i, j in indices if (i == edge) + (j == edge) == count]
        points = np.array([point(k, nodes[i], nodes[j]) for k in range(3) for i, j in chosen])
        axes.plot(*points.T, style, markersize=(5, 4, 11)[count], label=label)
    axes.legend(loc="lower center", frameon=False, bbox_to_anchor=(0.5, -0.1))


if __name__ == "__main__":
    figure = Figure(figsize=(10, 5))
    left, right = (figure.add_subplot(1, 2, k) for k in (1, 2))
    draw_cells(left, "The scalar, at the primal nodes")
    draw_nodes(left, PRIMAL, DEGREE, ["in one micro-cell", "shared by two", "the centroid"])
    draw_cells(right, "The vector, at the dual nodes")
    draw_nodes(right, DUAL, 0, ["in one micro-cell", "on a half-edge", "in a vertex's fan"])
    figure.tight_layout()
    OUTPUT.mkdir(parents=True, exist_ok=True)
    figure.savefig(OUTPUT / "cells.png", dpi=90)
