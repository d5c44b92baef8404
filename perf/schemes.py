#!/usr/bin/python3
"""Local time steps, `time.scheme: auto`, side by side with plain leapfrog."""

import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from common import (
    OUTPUT,
    PULSE,
    RESONATOR,
    ROOT,
    Result,
    dofs,
    dofs_per_triangle,
    dualcell,
    in_turns,
    loop_seconds,
    quickest,
    refined,
    require,
    run_parts,
    saved_mesh,
    square_mesh,
    table,
)
from turns import Entrant, cost_ratio

SCHEMES = ("plain", "auto")


def run(case: Path, scheme: str, sets: Mapping[str, object], *options: object) -> Result:
    return dualcell("run", case, {"output": None, **sets, "time.scheme": scheme}, *options)


def updates(result: Result) -> float:
    return float(loop_seconds(result) * result["updates_per_second"])


def power_gap(result: Result, baseline: Result) -> float:
    """The greatest difference of any flux, against that flux's peak."""
    return float(
        max(
            abs(ours - theirs) / max(flux["power"])
            for name, flux in baseline["fluxes"].items()
            for ours, theirs in zip(result["fluxes"][name]["power"], flux["power"], strict=True)
        )
    )


def resonators(sets: Mapping[str, object]) -> dict[str, Result]:
    graded = ROOT / "cases" / "resonator-graded.yaml"
    return {
        "`resonator.yaml`, plain": run(RESONATOR, "plain", sets),
        "`resonator.yaml`": run(RESONATOR, "auto", sets),
        "`resonator-graded.yaml`": run(graded, "auto", sets),
    }


def resonator() -> str:
    """The time loops of the first tenth of each run."""
    whole = dualcell("info", RESONATOR, {})
    runs = resonators({"time.end": whole["steps"] * whole["dt"] / 10})
    plain = loop_seconds(next(iter(runs.values())))
    rows = [
        [name, float(dofs(r)), r["steps"], loop_seconds(r), plain / loop_seconds(r)]
        for name, r in runs.items()
    ]
    return table(["Case", "DoFs", "Steps", "Seconds", "Times as fast"], rows)


def resonator_powers() -> str:
    runs = resonators({})
    plain, auto, _ = runs.values()
    require(power_gap(auto, plain) < 1e-3, "both schemes give the same powers")
    rows = [[name, r["wall"], power_gap(r, plain)] for name, r in runs.items()]
    heads = ["Case", "Seconds", "Difference in power"]
    independent = {"through": [8.901e-5, 1.790e-4, 1.462e-4], "drop": [1.3e-5, 1.272e-5, 1.097e-5]}
    checks = []
    for name, powers in independent.items():
        flux = auto["fluxes"][name]
        for frequency, power in zip((3, 3.25, 3.5), powers, strict=True):
            ours = flux["power"][[round(f, 9) for f in flux["frequency"]].index(frequency)]
            checks.append(
                [name, frequency, f"{ours:.4g}", f"{power:.4g}", f"{ours / power - 1:.2%}"]
            )
            require(abs(ours / power - 1) < 0.01, f"the powers are right to 1%: {checks}")
    check_heads = ["Flux", "Frequency", "Power", "Independent", "Difference"]
    return table(heads, rows) + "\n" + table(check_heads, checks)


def sliver_mesh() -> str:
    """The unit square, with one triangle that is 50 times too flat."""
    script = """
        Point(11) = {0.3, 0.3, 0}; Point(12) = {0.32, 0.3, 0}; Point(13) = {0.31, 0.30035, 0};
        Line(11) = {11, 12}; Line(12) = {12, 13}; Line(13) = {13, 11};
        Transfinite Curve{11:13} = 2; Curve{11:13} In Surface{1};
        Mesh 2;"""
    return saved_mesh("sliver", refined("square", 0.02, 0).replace("Mesh 2;", script))


def uneven_cases() -> dict[str, tuple[Path, dict[str, object]]]:
    l_shape: dict[str, object] = {
        "initial.Hz": "exp(-8 * ((x + 0.5)^2 + (y - 0.5)^2))",
        "probes": {"a": [-0.3, 0.2], "b": [0.4, 0.6]},
        "time.end": 0.5,
    }
    sliver: dict[str, object] = {
        "mesh": sliver_mesh(),
        "initial.Hz": "exp(-400 * ((x - 0.5)^2 + (y - 0.5)^2))",
        "time.end": 0.35,
    }
    return {
        "A pulse in the graded L-shape": (ROOT / "cases" / "l-shape.yaml", l_shape),
        "A pulse in a square with one sliver": (PULSE, sliver),
    }


def uneven() -> str:
    rows = []
    for name, (case, sets) in uneven_cases().items():
        plain, auto = quickest({s: partial(run, case, s, sets) for s in SCHEMES}, 2).values()
        gap = max(abs(auto["probes"][k]["Hz"] - p["Hz"]) for k, p in plain["probes"].items())
        require(gap < 1e-4, f"both schemes give the same field, and not {gap} apart")
        seconds = loop_seconds(plain), loop_seconds(auto)
        counted = updates(plain) / updates(auto)
        rows.append(
            [name, *seconds, seconds[0] / seconds[1], counted, plain["wall"] / auto["wall"]]
        )
    heads = ["Case", "Plain, seconds", "Auto, seconds", "Times as fast", "Counted", "With set-up"]
    return table(heads, rows)


def bench(scheme: str, dof_count: float, *options: object) -> Result:
    sets = {"mesh": square_mesh(4, dof_count), "time.scheme": scheme}
    return dualcell("bench", PULSE, sets, *options)


def sweep_costs(mesh: str, steps: int, rounds: int, copies: int) -> list[float]:
    """From two long steps that put a mesh on different levels, and so differ by extra sweeps."""
    sets: dict[str, object] = {"mesh": mesh, "probes": None}
    plain, limit = Entrant(PULSE, sets, copies=copies), dualcell("info", PULSE, sets)["dt_max"]
    sweeps, costs = [], []
    for factor in 1.5, 14:
        sets["time"] = {"scheme": "auto", "step": factor * limit, "end": 1}
        info = dualcell("info", PULSE, sets)
        sweeps.append(info["updates"] / info["steps"] / dofs(info))
        costs.append(cost_ratio(Entrant(PULSE, sets, copies=copies), plain, steps, rounds))
    extra = (costs[1] - costs[0]) / (sweeps[1] - sweeps[0])
    return [costs[0] - extra * (sweeps[0] - 1), extra]


def sweep_cost() -> str:
    """A grid is on one level. Gmsh's mesh is on two, and so pays for a rim and for empty lanes."""
    rows = []
    for dof_count, *turns in (1e5, 64, 96, 12), (5e6, 8, 15, 3), (5e7, 4, 5, 1):
        side = round((dof_count / dofs_per_triangle(4) / 2) ** 0.5)
        grid = saved_mesh(
            f"grid-{side}",
            f'Include "{ROOT}/meshes/square.geo";\nTransfinite Curve{{1:4}} = {side + 1};\n'
            "Transfinite Surface{1};\nMesh 2;",
        )
        meshes = grid, square_mesh(4, dof_count)
        rows.append([dof_count, *(c for mesh in meshes for c in sweep_costs(mesh, *turns))])
    return table(["DoFs", "Grid: first sweep", "Extra sweep", "Gmsh: first", "Extra"], rows)


def memory() -> str:
    rows = []
    for dof_count in 5e6, 5e7, 5e8:
        r = bench("auto", dof_count, "--steps=2", "--repeat=1")
        rows.append([float(dofs(r)), r["peak_bytes"] / dofs(r)])
    return table(["DoFs", "Peak bytes a DoF"], rows)


def set_up() -> str:
    """All that `auto` adds: the choice of the levels, and the check of their stability."""
    rows = []
    for name, (case, sets) in {"The resonator": (RESONATOR, {}), **uneven_cases()}.items():
        jobs = {
            "plain": partial(dualcell, "bench", case, sets),
            "auto": partial(dualcell, "bench", case, {**sets, "time.scheme": "auto"}, "--steps=1"),
        }
        runs = in_turns(jobs, 5)
        plain, auto = (min(r["setup_seconds"] for r in runs[s]) for s in SCHEMES)
        step = min(loop_seconds(r) / r["steps"] for r in runs["plain"])
        rows.append([name, plain, auto, (auto - plain) / step])
    return table(["Case", "Plain, seconds", "Auto, seconds", "Added, in plain steps"], rows)


def side_by_side() -> str:
    def four(size: float, *options: str) -> float:
        sets = {"mesh.size": size, "time.end": 12 * (size / 0.05) ** 3}
        start = time.perf_counter()
        with ThreadPoolExecutor(4) as pool:
            folders = [f"--output={OUTPUT}/side{k}" for k in range(4)]
            list(pool.map(lambda f: run(PULSE, "auto", sets, *options, f), folders))
        return time.perf_counter() - start

    rows = []
    for size in 0.1, 0.05:
        jobs = {"default": partial(four, size), "one": partial(four, size, "--threads=1")}
        default, one = map(median, in_turns(jobs, 3).values())
        info = dualcell("info", PULSE, {"mesh.size": size})
        rows.append([float(dofs(info)), info["threads"], default, one, default / one])
    return table(["DoFs", "Default threads", "Seconds", "With one each", "Ratio"], rows)


def backing() -> str:
    """Without it, the resonator has the layers of release 1.0."""
    rows = []
    for scheme, steps in ("plain", 20), ("auto", 4):
        cases = [{"time.scheme": scheme, "pml.backing": on} for on in (True, False)]
        backed, bare = (dualcell("info", RESONATOR, sets) for sets in cases)
        first, second = (Entrant(RESONATOR, sets) for sets in cases)
        work = dofs(backed) * backed["steps"] / (dofs(bare) * bare["steps"])
        rows.append([scheme, work * cost_ratio(first, second, steps, 25)])
    return table(["Scheme", "The resonator's time with the backing, over that without"], rows)


if __name__ == "__main__":
    run_parts(
        __doc__,
        [resonator, resonator_powers, uneven, sweep_cost, memory, set_up, side_by_side, backing],
    )
