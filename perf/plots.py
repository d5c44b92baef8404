"""Plots, which go to the folder of results."""

from collections.abc import Mapping

import matplotlib
from numpy.typing import ArrayLike

from common import OUTPUT

matplotlib.use("Agg")
from matplotlib import pyplot  # noqa: E402

Curve = tuple[ArrayLike, ArrayLike]


def plot(name: str, *panels: tuple[str, str, Mapping[str, Curve]], logarithmic: bool = True) -> str:
    """Each panel is its two labels and its curves. A curve whose name ends in ':' is a guide."""
    figure, row = pyplot.subplots(1, len(panels), figsize=(5.2 * len(panels), 3.9), squeeze=False)
    for axes, (x_label, y_label, curves) in zip(row[0], panels, strict=True):
        for label, (x, y) in curves.items():
            axes.plot(
                x,
                y,
                "k:" if label.endswith(":") else "o-",
                label=label.rstrip(":"),
                markersize=3.5,
                linewidth=1,
            )
        scale = "log" if logarithmic else "linear"
        axes.set(xlabel=x_label, ylabel=y_label, xscale=scale, yscale=scale)
        axes.xaxis.set_minor_formatter(matplotlib.ticker.NullFormatter())
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
    figure.tight_layout()
    figure.savefig(OUTPUT / f"{name}.png", dpi=90)
    return f"\n![{name}]({name}.png)\n"
