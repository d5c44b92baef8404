#!/usr/bin/python3
"""Times plain steps, or a whole short run, against another build, such as the last release."""

import argparse
from functools import partial
from pathlib import Path

from common import BUILD, OUTPUT, PULSE, RESONATOR, THREADS, in_turns, machine, measure, table
from turns import Entrant, cost_ratio

# Each with its settings, those that give it the layers of release 1.0, and the steps of a turn.
CASES: dict[str, tuple[Path, dict[str, object], dict[str, object], int]] = {
    "The pulse, 700 triangles": (PULSE, {"mesh.size": 0.06}, {}, 200),
    "The pulse": (PULSE, {}, {}, 20),
    "The resonator": (RESONATOR, {}, {"pml.backing": False}, 20),
}


def steps(other: Path) -> str:
    rows = []
    for name, (case, sets, first_layers, count) in CASES.items():
        for threads in sorted({1, THREADS}):
            ours = Entrant(case, sets | first_layers, threads)
            theirs = Entrant(case, sets | {"output": None}, threads, other)
            rows.append([name, threads, cost_ratio(ours, theirs, count, 25)])
    return table(["Case", "Threads", "Time, over the other's"], rows)


def process(other: Path) -> str:
    """About a hundred steps of the pulse with its six snapshots, so that the host's work shows."""
    words = ["run", PULSE, "--set=time.end=0.03", "--set=output.every=0.006", "--backend=cpu"]
    words += ["--json", "--overwrite", "--output"]
    jobs = {
        name: partial(measure, [build / "dualcell", *words, OUTPUT / "compared" / name])
        for name, build in (("this", BUILD), ("other", other))
    }
    runs = in_turns(jobs, 3)
    rows = []
    for label, key in ("Wall time", "wall"), ("CPU time", "cpu"):
        ours, theirs = (min(run[key] for run in runs[name]) for name in jobs)
        rows.append([label, ours, theirs, theirs / ours])
    return table(["Whole process", "Seconds", "The other's", "Times as quick"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (steps, process)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder with the other program and library")
    parser.add_argument("part", nargs="?", choices=list(parts), default="steps")
    arguments = parser.parse_args()
    print(machine(), parts[arguments.part](arguments.build), sep="\n\n")


if __name__ == "__main__":
    main()
