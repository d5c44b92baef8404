#!/usr/bin/python3
"""Devices from shapes: the add-drop ring beside Meep, and the time that meshing takes."""

import json
import sys

import numpy as np

from common import OUTPUT, ROOT, Result, dualcell, measure, run_parts, table

ADD_DROP = ROOT / "cases" / "add-drop.yaml"


def drop(result: Result) -> np.ndarray:
    entry = result["s"]["drop,in"]
    return np.asarray(np.hypot(entry["re"], entry["im"]) ** 2)


def ring() -> str:
    """The drop spectrum's greatest error, on one thread, against an independent solution."""
    reference = np.loadtxt(ROOT / "tests/data/add_drop_reference.csv", delimiter=",", skiprows=1)
    best = np.hypot(reference[::-1, 5], reference[::-1, 6]) ** 2
    rows = []
    for name, sets in (
        ("dualcell, `accuracy: 1e-2`", {"accuracy": 1e-2}),
        ("dualcell, the defaults", {}),
    ):
        run = dualcell("run", ADD_DROP, sets, "--threads=1")
        rows.append((name, run["time"], run["cpu"], abs(drop(run) - best).max()))
    run = measure([sys.executable, ROOT / "perf" / "peers" / "meep_add_drop.py", 30, 2000])
    rows.append(("Meep, resolution 30", 2000, run["cpu"], abs(run["drop"] - best).max()))
    return table(["Code", "Simulated time", "CPU seconds", "Error of the dropped power"], rows)


def ring_down() -> str:
    """The spectrum with the tails in closed form, against a run that rings down."""
    short, long = (dualcell("run", ADD_DROP, {"time": time}) for time in (None, {"end": 4000}))
    row = short["time"], long["time"], abs(drop(short) - drop(long)).max()
    return table(["`end: auto` stops at", "The other at", "Difference of the dropped power"], [row])


def meshing() -> str:
    """The time of `info` at degree 1."""

    def seconds(side: int, shapes: list[Result]) -> list[float]:
        geometry = {"box": [[-1, -1], [side, side]], "shapes": shapes}
        case = {"physics": "acoustic", "degree": 1, "mesh": {"size": 0.5}, "geometry": geometry}
        OUTPUT.mkdir(parents=True, exist_ok=True)
        (OUTPUT / "shapes.yaml").write_text(json.dumps(case))
        run = dualcell("info", OUTPUT / "shapes.yaml", {})
        return [run["triangles"], run["wall"]]

    rows: list[list[object]] = []
    for side in 8, 16, 32:
        rods = [{"centre": divmod(k, side), "radius": 0.2} for k in range(side**2)]
        rows.append([f"{side**2} rods", *seconds(side, [{"group": "a", "disk": r} for r in rods])])
    for count in 6250, 25000, 100000:
        turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
        outline = 4 + (3 + 0.5 * np.cos(9 * turn)) * np.array([np.cos(turn), np.sin(turn)])
        polygon = {"group": "a", "polygon": outline.T.tolist()}
        rows.append([f"A polygon of {count} vertices", *seconds(9, [polygon])])
    return table(["Geometry", "Triangles", "Seconds"], rows)


if __name__ == "__main__":
    run_parts(__doc__, [ring, ring_down, meshing])
