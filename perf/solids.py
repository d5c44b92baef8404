#!/usr/bin/python3
"""The speed of a step on prisms, as a ratio to the plane's at P = 4 in the same run."""

from collections.abc import Callable
from functools import partial

from common import (
    BUILD,
    PULSE,
    ROOT,
    Result,
    dofs,
    dualcell,
    in_turns,
    measure,
    run_parts,
    square_mesh,
    table,
)

STEPS = "--steps=16", "--repeat=2"


def cube(physics: str, degree: int, z_degree: int, count: float, **more: object) -> Result:
    """With about so many unknowns, in prisms half as thick as they are wide."""
    per_prism = (3 if physics == "maxwell" else 2) * z_degree * (6 * degree**2 + 9 * degree + 3)
    size = (5 * per_prism / count) ** (1 / 3)
    mesh = {"size": size, "z_size": size / 2, "z_degree": z_degree}
    sets = {"physics": physics, "degree": degree, "mesh": mesh, "initial": None, "probes": None}
    return dualcell("bench", ROOT / "cases/cube.yaml", sets | more, *STEPS)


def plane(precision: str) -> Result:
    return dualcell("bench", PULSE, {"mesh": square_mesh(4, 2e7), "precision": precision}, *STEPS)


def multiply_adds(physics: str, degree: int, z_degree: int) -> float:
    """For each unknown: the passes over lines, and those along z."""
    return (3.3 if physics == "maxwell" else 2) * (degree + 1) + 0.7 * z_degree + 5


def rates() -> str:
    rows = []
    kinds = [("maxwell", p, q) for p, q in ((2, 2), (2, 4), (3, 3), (3, 5), (4, 4))]
    kinds += [("acoustic", 3, 3)]
    for precision, own in ("double", kinds), ("single", [kinds[2]]):
        jobs: dict[str, Callable[[], Result]] = {"plane": partial(plane, precision)}
        jobs |= {str(kind): partial(cube, *kind, 2e7, precision=precision) for kind in own}
        runs = in_turns(jobs, 2)
        best = {name: max(r["dofs_per_second"] for r in runs[name]) for name in runs}
        limits = measure([BUILD / f"roofline_{runs['plane'][0]['instruction_set']}_{precision}"])
        for kind in own:
            rate, roof = best[str(kind)], min(limits["S"], limits["F"] / multiply_adds(*kind))
            rows.append([*kind, precision, rate, rate / best["plane"], rate / roof])
    heads = ["Physics", "P", "Q", "Precision", "DoF/s", "Over the plane's", "Share of the roofline"]
    return table(heads, rows)


def size() -> str:
    runs = [cube("maxwell", 3, 3, count) for count in (2e5, 1e7, 1e8)]
    rows = [
        [float(dofs(r)), r["dofs_per_second"], r["peak_bytes"] / dofs(r), r["setup_seconds"]]
        for r in runs
    ]
    return table(["DoFs", "DoF/s", "Peak bytes a DoF", "Set-up, seconds"], rows)


if __name__ == "__main__":
    run_parts(__doc__, [rates, size])
