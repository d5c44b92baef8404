#!/usr/bin/python3
"""The studies of the paper, through the program. Each fails unless it shows what it should.

DUALCELL_SMALL=1 gives the small versions that are tests.
"""

import math
import os
from collections.abc import Sequence

import numpy as np
from scipy.special import jn_zeros

from common import (
    PULSE,
    ROOT,
    Result,
    dofs,
    dualcell,
    inspect,
    listed_mesh,
    refined,
    require,
    run_parts,
    saved_mesh,
    table,
)
from plots import Curve, plot

SMALL = "DUALCELL_SMALL" in os.environ
BARE: dict[str, object] = {"probes": None, "output": {"formats": []}}
SQUARE_SPECTRUM = sorted(n * n + k * k for n in range(1, 30) for k in range(1, 30))


def nested_square(splits: int) -> tuple[float, str]:
    """The size and the file of a mesh of [0, π]²."""
    script = refined("square", 0.3, splits) + "Mesh.ScalingFactor = Pi;"
    return 0.25 * math.pi / 2**splits, saved_mesh(f"pi-{splits}", script)


def modes(mesh: object, degree: int, count: int, near: float = 0, **sets: object) -> Result:
    return dualcell(
        "eigs",
        PULSE,
        {**BARE, "mesh": mesh, "degree": degree, **sets},
        f"--count={count}",
        f"--near={near}",
    )


def rate(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """Over the last refinement."""
    return math.log(errors[-2] / errors[-1]) / math.log(sizes[-2] / sizes[-1])


def spectrum() -> str:
    count = 20 if SMALL else 60
    exact = np.array(SQUARE_SPECTRUM[:count])
    rows, curves = [], {"n² + k²:": (range(count), exact)}
    for splits, degree in [(0, 4), (3, 1)] if SMALL else [(0, 8), (4, 1)]:
        size, mesh = nested_square(splits)
        result = modes(mesh, degree, count)
        values = np.array(result["eigenvalues"])
        require(np.array_equal(np.round(values), exact), "the spectrum is n² + k², and no more")
        rows.append(
            [size, degree, result["dofs"]["scalar"], count, float(max(abs(values / exact - 1)))]
        )
        curves[f"P = {degree}, h = {size:.2g}"] = (range(count), values)
    heads = ["h", "P", "Scalar DoFs", "Eigenvalues", "Largest relative error"]
    return table(heads, rows) + plot("spectrum", ("index", "eigenvalue", curves), logarithmic=False)


def eigenvalue_rates() -> str:
    rows, by_size, by_dofs = [], {}, {}
    for degree, levels in {0: range(3, 7), 1: range(2, 6), 2: range(1, 5), 4: range(3)}.items():
        target = 2 if SMALL and degree < 4 else 73
        splits = range(1, 3) if SMALL else levels
        sizes, meshes = zip(*map(nested_square, splits), strict=True)
        results = [modes(mesh, degree, 1 if target == 2 else 2, target) for mesh in meshes]
        errors = [abs(np.mean(result["eigenvalues"]) / target - 1) for result in results]
        expected = max(2, 2 * degree)
        require(
            abs(rate(sizes, errors) - expected) < 0.1 * expected,
            f"P = {degree} has the rate {expected}: {errors}",
        )
        rows.append([degree, sizes[-1], errors[-1], rate(sizes, errors), expected])
        by_size[f"P = {degree}"] = (sizes, errors)
        by_dofs[f"P = {degree}"] = ([result["dofs"]["scalar"] for result in results], errors)
    label = "relative error of λ = 73"
    return table(["P", "Finest h", "Relative error", "Rate", "Expected"], rows) + plot(
        "eigenvalue_rates", ("h", label, by_size), ("scalar DoFs", label, by_dofs)
    )


def growth(sets: dict[str, object], step: float) -> float:
    """Of rough data, at a probe, in 300 steps."""
    rough = {
        "initial.Hz": "sin(1e4*x*y + 999*x)",
        "time": {"end": 300 * step, "step": step, "check": False},
    }
    result = dualcell(
        "run", PULSE, {**sets, **rough, "probes": {"a": [0.4, 0.3]}, "exact": {"Hz": 0}}
    )
    return float(result["error"]["Hz"])


def stable_step() -> str:
    sizes, degrees = (
        ([0.2, 0.1], [1, 4]) if SMALL else ([0.2, 0.1, 0.05, 0.025], [0, 1, 2, 4, 8, 12, 17])
    )
    limits, rows = {}, []
    for degree in degrees:
        for size in sizes:
            sets: dict[str, object] = {**BARE, "mesh.size": size, "degree": degree}
            limits[degree, size] = dualcell("info", PULSE, sets)["dt_max"]
        below, above = (growth(sets, share * limits[degree, sizes[-1]]) for share in (0.98, 1.02))
        require(
            below < 10 and above > 1e10, f"P = {degree} is stable at 0.98 dt_max and not at 1.02"
        )
        constants = [limits[degree, size] * (degree + 1) ** 2 / size for size in sizes]
        require(all(0.3 < c < 0.6 for c in constants), f"dt_max is about 0.4 h/(P+1)²: {constants}")
        rows.append([degree, *constants, below, above])
    heads = ["P", *(f"h = {size}" for size in sizes), "Norm at 0.98 dt_max", "At 1.02"]
    by_size = {f"P = {p}": (sizes, [limits[p, h] for h in sizes]) for p in degrees}
    by_degree = {
        f"h = {h}": ([p + 1 for p in degrees], [limits[p, h] for p in degrees]) for h in sizes
    }
    return table(heads, rows) + plot(
        "stable_step", ("h", "dt_max", by_size), ("P + 1", "dt_max", by_degree)
    )


def wave_errors(mesh: str, degree: int, step: float) -> tuple[float, float]:
    """Of the scalar and of the vector at T = 1."""
    sets = {
        "constants": {"w": "sqrt(40)"},
        "initial": {"Hz": "sin(2*x)*sin(6*y)"},
        "exact": {
            "Hz": "sin(2*x)*sin(6*y)*cos(w*t)",
            "Ex": "6/w*sin(2*x)*cos(6*y)*sin(w*t)",
            "Ey": "-2/w*cos(2*x)*sin(6*y)*sin(w*t)",
        },
        "time": {"end": 1, "step": step},
    }
    error = dualcell("run", PULSE, {**BARE, "mesh": mesh, "degree": degree, **sets})["error"]
    return error["Hz"], math.hypot(error["Ex"], error["Ey"])


def time_domain() -> str:
    rows, in_space = [], dict[str, Curve]()
    sizes, meshes = zip(*map(nested_square, range(1, 3) if SMALL else range(4)), strict=True)
    for degree in [1, 2] if SMALL else [1, 2, 3, 4]:
        step = 1e-3 if SMALL else 4e-3 / 4**degree
        fields = list(zip(*(wave_errors(mesh, degree, step) for mesh in meshes), strict=True))
        rates = [rate(sizes, errors) for errors in fields]
        require(min(rates) >= degree, f"both fields have at least the rate {degree}: {rates}")
        rows.append([f"h, at P = {degree}", fields[0][-1], rates[0], fields[1][-1], rates[1]])
        in_space |= {f"H, P = {degree}": (sizes, fields[0]), f"E, P = {degree}": (sizes, fields[1])}
    steps = [1e-3, 5e-4] if SMALL else [1e-3, 5e-4, 2.5e-4]
    fields = list(zip(*(wave_errors(nested_square(1)[1], 9, step) for step in steps), strict=True))
    rates = [rate(steps, errors) for errors in fields]
    require(all(abs(r - 2) < 0.05 for r in rates), f"the rate in dt is 2: {rates}")
    rows.append(["dt, at P = 9", fields[0][-1], rates[0], fields[1][-1], rates[1]])
    in_time = {"H": (steps, fields[0]), "E": (steps, fields[1])}
    heads = ["Refining", "Last error of H", "Rate", "Last error of E", "Rate"]
    return table(heads, rows) + plot(
        "time_domain", ("h", "L2 error", in_space), ("dt", "L2 error", in_time)
    )


def mass_entries() -> str:
    nodes = [(0, 0), (0.5, 0), (1, 0), (1, 1), (0.5, 1), (0, 1), (0.45, 0.55)]
    mesh = listed_mesh("six", nodes, [[7, k, k % 6 + 1] for k in range(1, 7)])
    counts = [
        inspect("mass_entries", {"mesh": mesh, "degree": p}) for p in range(5 if SMALL else 18)
    ]
    columns = {
        f"{kind} {field}{suffix}": [count[f"{kind} {field}"][k] for count in counts]
        for kind in ("lumped", "exact")
        for field in ("scalar", "vector")
        for k, suffix in enumerate(("", ", inverse"))
    }
    for name, entries in columns.items():
        if "lumped" in name:
            require(max(entries) <= 6, f"the {name} mass is bounded")
        else:
            require(all(np.diff(entries) > 0), f"the {name} mass grows")
    rows = [
        [p, *(float(c[p]) for c in columns.values())]
        for p in (0, 1, 2, 4, 8, 17)
        if p < len(counts)
    ]
    curves = {
        name: ([count["dofs"] for count in counts], entries) for name, entries in columns.items()
    }
    return table(["P", *columns], rows) + plot("mass_entries", ("DoFs", "entries a row", curves))


def speed() -> str:
    rows = []
    for size in [0.1] if SMALL else [0.04, 0.02, 0.01, 0.005]:
        for degree in (1, 2, 4, 6):
            r = dualcell("bench", PULSE, {**BARE, "mesh.size": size, "degree": degree})
            require(r["steps"] == 50 and r["dofs_per_second"] > 0, "50 steps were timed")
            rows.append(
                [
                    size,
                    degree,
                    r["dt"],
                    *map(float, (*r["dofs"].values(), dofs(r))),
                    r["dofs_per_second"],
                ]
            )
    return table(["h", "P", "Δt", "Scalar DoFs", "Vector DoFs", "Total DoFs", "DoF/s"], rows)


def cavities() -> str:
    known = {
        "l-shape": [1.47562182408, 3.53403136678, math.pi**2, math.pi**2, 11.3894793979],
        "quadrants": [3.317548763, 3.366324157, 6.186389562, 13.92632333],
    }
    rows = []
    for name, exact in known.items():
        mesh = {"file": f"{ROOT}/meshes/{name}.geo", "size": 0.4}
        materials = {"odd": {"epsilon": 0.5}} if name == "quadrants" else None
        zero, *values = modes(
            mesh, 3 if SMALL else 5, len(exact) + 1, boundaries=None, materials=materials
        )["eigenvalues"]
        errors = [abs(value / e - 1) for value, e in zip(values, exact, strict=True)]
        require(zero < 1e-8 and max(errors) < 1e-5, f"{name} is right to 1e-5: {zero}, {errors}")
        rows += [
            [name, f"{e:.10g}", f"{v:.10g}", x]
            for e, v, x in zip(exact, values, errors, strict=True)
        ]
    return table(["Cavity", "Dauge's ω²", "Ours", "Relative error"], rows)


def disk() -> str:
    exact = np.array([jn_zeros(m, 1)[0] ** 2 for m in (0, 1, 1)])
    rows, curves, levels = [], {}, range(2 if SMALL else 4)
    sizes = [0.5 / 2**k for k in levels]
    for degree, order, expected in (2, 2, 4), (3, 4, 6):
        meshes = [
            saved_mesh(f"disk-{k}-{order}", refined("disk", 0.5, k) + f"SetOrder {order};")
            for k in levels
        ]
        errors = [
            float(max(abs(modes(mesh, degree, 3)["eigenvalues"] / exact - 1))) for mesh in meshes
        ]
        require(
            abs(rate(sizes, errors) - expected) < 0.1 * expected,
            f"the rate is {expected}: {errors}",
        )
        rows.append([degree, order, sizes[-1], errors[-1], rate(sizes, errors)])
        curves[f"P = {degree}, order {order}"] = (sizes, errors)
    heads = ["P", "Geometric order", "Finest h", "Relative error", "Rate"]
    return table(heads, rows) + plot("disk", ("h", "relative error of the first three", curves))


def many_modes() -> str:
    result = modes({"file": f"{ROOT}/meshes/square.geo", "size": 0.037}, 4, 20, output=None)
    error = max(abs(np.array(result["eigenvalues"]) / math.pi**2 / SQUARE_SPECTRUM[:20] - 1))
    require(error < 1e-9, "the twenty modes are right")
    row = [result["dofs"]["scalar"], 20, float(error), result["cpu"]]
    return table(
        ["Scalar DoFs", "Modes", "Largest relative error", "CPU seconds, with files"], [row]
    )


if __name__ == "__main__":
    run_parts(
        __doc__,
        [
            spectrum,
            eigenvalue_rates,
            stable_step,
            time_domain,
            mass_entries,
            speed,
            cavities,
            disk,
            many_modes,
        ],
    )
