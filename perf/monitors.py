#!/usr/bin/python3
"""What probes and spectra add to a run, and the fit of resonances beside Harminv's.

The last needs Debian's harminv.
"""

import math
import os
import subprocess
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np

from common import (
    FAULTS,
    OUTPUT,
    PULSE,
    ROOT,
    dualcell,
    run_parts,
    square_mesh,
    table,
)


def added(case: Path, bare: Mapping[str, object], extra: Mapping[str, object], rounds: int) -> str:
    """To the time of the whole process, files included.

    The two runs share one core, so that any change in the machine's speed meets both alike.
    """
    launcher = ["taskset", "--cpu-list", min(os.sched_getaffinity(0))]

    def seconds(name: str, sets: Mapping[str, object]) -> float:
        options = ["--threads=1", f"--output={OUTPUT / name}"]
        return float(dualcell("run", case, sets, *options, launcher=launcher)["cpu"])

    with ThreadPoolExecutor(2) as pool:
        names, both = ("bare", "full"), (bare, {**bare, **extra})
        pairs = [list(pool.map(seconds, names, both)) for _ in range(rounds)]
    return f"{median(having / without for without, having in pairs) - 1:.0%}"


def cost() -> str:
    band = {"from": 0.3, "to": 1.7, "count": 2000}
    flux = {"fluxes": {"f": {"curve": "behind", "direction": "+x", "frequencies": band}}}
    probes = {
        f"p{k}": [0.5 + 0.004 * k * math.cos(k), 0.5 + 0.004 * k * math.sin(k)] for k in range(100)
    }
    quiet: dict[str, object] = {"output": None, "probes": None, "fluxes": None, "resonances": None}
    small = {**quiet, "mesh": square_mesh(4, 1e5), "time.end": 3}
    ring = FAULTS / "flux-cost" / "case.yaml"
    band = {"from": 1 / 1.65, "to": 1 / 1.45, "count": 601}
    three = {
        name: {"curve": name, "direction": "+x", "frequencies": band}
        for name in ("in", "through", "drop")
    }
    rows = []
    for name, case, bare, extra, rounds in (
        ("2,000 frequencies on the tutorial's slab", ROOT / "cases" / "slab.yaml", quiet, flux, 7),
        ("100 probes on 1e5 DoFs", PULSE, small, {"probes": probes}, 4),
        (
            "Three fluxes of 601 frequencies on a ring",
            ring,
            {**quiet, "time.end": 100},
            {"fluxes": three},
            4,
        ),
    ):
        shares = [added(case, {**bare, "time.scheme": s}, extra, rounds) for s in ("plain", "auto")]
        rows.append([name, *shares])
    return table(["Output", "Adds to plain", "Adds to auto"], rows)


def harminv_frequencies(folder: Path, after: float, band: str) -> list[float]:
    """Of the probe's scalar, with Harminv's own filters for what it trusts."""
    record = np.loadtxt(folder / "probes.csv", delimiter=",", skiprows=1)
    record = record[record[:, 0] >= after]
    text = subprocess.run(
        ["harminv", "-t", str(float(record[1, 0] - record[0, 0])), band],
        input="\n".join(map(str, record[:, 1])),
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    return [float(line.split(",")[0]) for line in text.splitlines()[1:]]


def harminv() -> str:
    """Counts the modes that each finds to 1e-3, of those that a long record settles."""
    case, folder = FAULTS / "resonances-dropped" / "case.yaml", OUTPUT / "record"
    keys = "resonances", "doubtful_resonances"
    settled = dualcell("run", case, {"time.end": 1500})
    truth = [r["frequency"] for key in keys for r in settled[key] if r["error"] < 1e-5]

    def count(found: list[float]) -> int:
        nearest = {min(truth, key=lambda t: abs(t - f)): f for f in found}
        return sum(any(abs(f / t - 1) < 1e-3 for f in found) for t in nearest)

    rows = []
    for end in 130, 170, 250, 400, 800:
        result = dualcell("run", case, {"time.end": end}, "--output", folder)
        ours = [r["frequency"] for key in keys for r in result[key]]
        theirs = harminv_frequencies(folder, 70, "0.25-0.4")
        rows.append([end - 70, count(theirs), count(ours)])
    heads = ["Length of the record", "Harminv", "dualcell, with its doubtful rows"]
    return table(heads, rows)


if __name__ == "__main__":
    run_parts(__doc__, [cost, harminv])
