#!/usr/bin/python3
"""Times this build's plain steps against another build's, such as that of the last release."""

import argparse
from pathlib import Path

from common import PULSE, RESONATOR, THREADS, machine, table
from turns import Entrant, cost_ratio

# Each with its settings, those that give it the layers of release 1.0, and the steps of a turn.
CASES: dict[str, tuple[Path, dict[str, object], dict[str, object], int]] = {
    "The pulse, 700 triangles": (PULSE, {"mesh.size": 0.06}, {}, 200),
    "The pulse": (PULSE, {}, {}, 20),
    "The resonator": (RESONATOR, {}, {"pml.backing": False}, 20),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder with the other libdualcell.so")
    build = parser.parse_args().build
    rows = []
    for name, (case, sets, first_layers, steps) in CASES.items():
        for threads in sorted({1, THREADS}):
            ours = Entrant(case, sets | first_layers, threads)
            theirs = Entrant(case, sets | {"output": None}, threads, build)
            rows.append([name, threads, cost_ratio(ours, theirs, steps, 25)])
    print(machine(), table(["Case", "Threads", "Time, over the other's"], rows), sep="\n\n")


if __name__ == "__main__":
    main()
