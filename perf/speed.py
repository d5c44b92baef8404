#!/usr/bin/python3
"""The CPU back end's speed, each figure as a ratio to a baseline of the same run."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median

from common import (
    BUILD,
    PULSE,
    RESONATOR,
    THREADS,
    Result,
    bytes_per_dof,
    dofs,
    dualcell,
    in_turns,
    inspect,
    listed_mesh,
    measure,
    require,
    run_parts,
    square_mesh,
    table,
)
from plots import plot


def bench(degree: int, dof_count: float, *options: object, precision: str = "double") -> Result:
    """Of the pulse. A short run first checks that the same kernel keeps its energy."""
    sets = {"degree": degree, "precision": precision}
    short = {"mesh.size": 0.05, "time": {"end": 0.05, "scheme": "plain"}, "output": None}
    energy = dualcell("run", PULSE, {**sets, **short})["energy"]
    require(
        abs(energy["final"] / energy["initial"] - 1) < (1e-12 if precision == "double" else 1e-4),
        "the kernel keeps its energy",
    )
    return dualcell("bench", PULSE, {**sets, "mesh": square_mesh(degree, dof_count)}, *options)


def best_in_turns(jobs: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    return {name: max(values) for name, values in in_turns(jobs, rounds).items()}


def roofline() -> str:
    rows, curves = [], {}
    instructions = dualcell("info", PULSE, {"mesh.size": 0.5})["instruction_set"]
    for degree, precision in [(p, "double") for p in (2, 4, 8, 9, 12)] + [(4, "single")]:
        square_mesh(degree, 5e7)
        probe = [BUILD / f"roofline_{instructions}_{precision}"]
        before, result, after = (
            measure(probe),
            bench(degree, 5e7, precision=precision),
            measure(probe),
        )
        stream, peak = (max(before[key], after[key]) for key in "SF")
        rate, work = result["dofs_per_second"], 3 * degree + 8
        share = rate / min(stream, peak / work)
        rows.append(
            [degree, precision, stream, peak, rate, share, bytes_per_dof(degree, precision)]
        )
        curves[f"P = {degree}, {precision}"] = ([work], [rate])
        if degree == 4:
            works = sorted([8, peak / stream, 64])
            curves[f"roofline, {precision}:"] = (works, [min(stream, peak / w) for w in works])
    heads = ["P", "Precision", "S", "F", "DoF/s", "Share of the roofline", "Bytes a DoF"]
    return table(heads, rows) + plot("roofline", ("multiply-adds a DoF, 3P + 8", "DoF/s", curves))


def size() -> str:
    rows = []
    for dof_count in 5e6, 5e7, 5e8:
        r = bench(4, dof_count, "--steps=24")
        steps = r["setup_seconds"] * r["dofs_per_second"] / dofs(r)
        rows.append(
            [
                float(dofs(r)),
                r["dofs_per_second"],
                r["peak_bytes"] / dofs(r),
                r["setup_seconds"],
                steps,
            ]
        )
    return table(["DoFs", "DoF/s", "Peak bytes a DoF", "Set-up, seconds", "Set-up, steps"], rows)


def blocking() -> str:
    depths = (1, 2, 4, 8)
    missed = inspect("traffic", {"mesh": square_mesh(4, 5e7)})

    def rate(depth: int) -> Callable[[], float]:
        return lambda: float(bench(4, 5e7, f"--depth={depth}", "--steps=24")["dofs_per_second"])

    rates = best_in_turns({str(depth): rate(depth) for depth in depths}, 2)
    caches = ("1", "4", "16")
    rows = [
        [d, rate, rate / rates["1"], *(bytes_per_dof(4, "double") * missed[c][d] for c in caches)]
        for d, rate in rates.items()
    ]
    return table(["Depth", "DoF/s", "Ratio", *(f"Bytes a DoF past {c} MiB" for c in caches)], rows)


def threads() -> str:
    def rate(count: int) -> float:
        return float(
            bench(4, 5e5, f"--threads={count}", "--steps=200", "--repeat=10")["dofs_per_second"]
        )

    one, every = in_turns({"one": lambda: rate(1), "all": lambda: rate(THREADS)}, 15).values()
    picks = {"Median": (median(one), median(every)), "Best": (max(one), max(every))}
    rows = [[name, *rates, rates[1] / rates[0]] for name, rates in picks.items()]
    return table(["Of 15 runs", "One thread", f"{THREADS} threads", "Ratio"], rows)


def grid(cells: int, bend: float) -> str:
    """The unit square in triangles of order 2, which are all curved unless `bend` is 0."""
    side, nodes, triangles = 2 * cells + 1, [], []
    for k in range(side * side):
        x, y = k % side / (side - 1), k // side / (side - 1)
        shift = bend * math.sin(math.pi * x) * math.sin(math.pi * y)
        nodes.append((x + shift, y + shift))
        for sign, corner in (1, k + 1), (-1, k + 3 + 2 * side):
            if k % side % 2 == 0 and k // side % 2 == 0 and max(x, y) < 1:
                triangles.append([corner + sign * d for d in (0, 2, 2 * side, 1, side + 1, side)])
    return listed_mesh(f"grid-{cells}-{bend}", nodes, triangles)


def kinds() -> str:
    def rate(**sets: object) -> Callable[[], float]:
        return lambda: float(dualcell("bench", PULSE, sets)["dofs_per_second"])

    layers = rate(
        mesh=grid(4, 0), boundaries={"default": "pml"}, pml={"thickness": 12, "layers": 48}
    )
    rates = best_in_turns(
        {
            "plain": rate(mesh=grid(100, 0)),
            "curved": rate(mesh=grid(100, 0.05)),
            "absorbing": layers,
        },
        3,
    )
    return table(
        ["20,000 triangles", "DoF/s", "Cost"],
        [[kind, r, rates["plain"] / r] for kind, r in rates.items()],
    )


def resonator_speed() -> str:
    def rate(case: Path, sets: dict[str, object]) -> Callable[[], float]:
        return lambda: float(dualcell("bench", case, sets, "--steps=200")["dofs_per_second"])

    pulse = rate(PULSE, {"degree": 5, "mesh": square_mesh(5, 2.44e6)})
    rates = best_in_turns({"resonator": rate(RESONATOR, {}), "pulse": pulse}, 3)
    row = [rates["resonator"], rates["pulse"], rates["resonator"] / rates["pulse"]]
    return table(["The resonator's DoF/s", "A pulse's, at that size and degree", "Ratio"], [row])


def ranks() -> str:
    mpirun = [
        "mpirun",
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "oob_tcp_if_include",
        "lo",
        "-n",
    ]

    def run(count: int, thread_count: int, *options: object) -> Result:
        return dualcell(
            "bench",
            PULSE,
            {"mesh": square_mesh(4, 2e7)},
            f"--threads={thread_count}",
            *options,
            launcher=[*mpirun, count] if count > 1 else [],
        )

    rates = best_in_turns(
        {
            "threads": lambda: run(1, 2)["dofs_per_second"],
            "ranks": lambda: run(2, 1)["dofs_per_second"],
        },
        3,
    )
    fields = inspect("partitions", {"mesh": square_mesh(4, 2e7)})
    memory = [
        [n, fields[str(n)][1] / 1e6, run(n, 1, "--steps=1")["peak_bytes"] / 1e6] for n in (1, 2, 4)
    ]
    row = [rates["threads"], rates["ranks"], rates["ranks"] / rates["threads"]]
    return (
        table(["Two threads", "Two ranks", "Ratio"], [row])
        + "\n"
        + table(["Ranks", "Fields on a rank, MB", "Peak of a rank, MB"], memory)
    )


def scaling_model() -> str:
    """Messages overlap the sweep; the launches and the wait for the halo's batches do not."""
    rate, link, latency, launches = 4e10, 12.5e9, 5e-6, 25e-6
    counted = inspect("partitions", {"mesh": square_mesh(4, 2e8)})
    rows = []
    for count in 4, 16, 64, 256, 1024:
        triangles, _, messages, sent = counted[str(count)]
        shares = []
        for times in 1, 100:
            sweep = 196 * times / rate
            step = launches + max(triangles * sweep, messages * latency + sent * times**0.5 / link)
            shares.append(f"{counted['triangles'] * sweep / count / step:.0%}")
        rows.append([count, triangles, messages, sent / 1e3, *shares])
    heads = [
        "GPUs",
        "Triangles on a rank",
        "Messages",
        "kB a step",
        "Efficiency at 2e8 DoFs",
        "At 2e10",
    ]
    return table(heads, rows)


if __name__ == "__main__":
    run_parts(
        __doc__,
        [
            roofline,
            size,
            blocking,
            threads,
            kinds,
            resonator_speed,
            ranks,
            scaling_model,
        ],
    )
