"""Times modes, eigs and bands as whole processes on one thread, in CPU seconds with their files.

On the strip it races Meep's mode solver, which is Debian's python3-meep. Give it a Python that has
NGSolve, and it races that too.
"""

import json
import sys
from math import cos, pi, sin
from pathlib import Path

from common import BUILD, OUTPUT, ROOT, Result, measure

STRIP, RING = ROOT / "cases" / "strip.yaml", ROOT / "cases" / "ring-3d.yaml"
STRIP_INDEX = 2.44964707  # at degree 7, with seven rings at each corner
POINTS = 16


def solve(job: str, case: Path, *options: str) -> Result:
    folder = OUTPUT / "eigenproblems"
    return measure(
        [BUILD / "dualcell", job, case, "--json", "--threads=1", "--output", folder, *options]
    )


def race_on_the_strip() -> None:
    fine = "--set=accuracy=1e-6", "--set=wavelengths=[1.55]"
    settings = {
        "one mode": ["--set=modes.count=1"],
        "two modes": [],
        "one mode, with mirrors": ["--set=modes.count=1", "--set=symmetry={x: pec, y: pmc}"],
    }
    for name, options in settings.items():
        result = solve("modes", STRIP, *fine, *options)
        error = abs(result["modes"]["index"][0][0] / STRIP_INDEX - 1)
        print(f"strip to 1e-6, {name}: {result['cpu']:.2f} s, off by {error:.0e}")
    for resolution in 20, 40, 80, 160, 320:
        peer = ROOT / "perf" / "peers" / "meep_strip.py"
        result = measure(["env", "OMP_NUM_THREADS=1", sys.executable, peer, resolution])
        error = abs(result["index"] / STRIP_INDEX - 1)
        print(f"Meep, resolution {resolution}: {result['cpu']:.2f} s, off by {error:.1e}")
    for order, rings in [(4, 2), (5, 3)] if sys.argv[1:] else []:
        peer = ROOT / "perf" / "peers" / "ngsolve_strip.py"
        result = measure(["env", "OPENBLAS_NUM_THREADS=1", sys.argv[1], peer, order, rings])
        print(
            f"NGSolve, order {order} with {rings} rings: {result['cpu']:.2f} s, or "
            f"{result['seconds']:.2f} s without its start, off by "
            f"{abs(result['index'] / STRIP_INDEX - 1):.0e}"
        )


def six_holes() -> Path:
    centres = [[cos(k * pi / 3) / 3, sin(k * pi / 3) / 3] for k in range(6)]
    holes = [{"group": "hole", "disk": {"centre": centre, "radius": 0.1}} for centre in centres]
    cell = {
        "physics": "maxwell-ez",
        "frequencies": [0.1, 0.7],
        "geometry": {"lattice": [[1, 0], [0.5, 0.75**0.5]], "shapes": holes},
        "materials": {"default": {"epsilon": 6.15}, "hole": {"epsilon": 1}},
        "bands": {"path": [[0, 0], [4 * pi / 3, 0]], "points": POINTS, "count": 8},
    }
    (path := OUTPUT / "six-holes.yaml").write_text(json.dumps(cell))
    return path


def main() -> None:
    race_on_the_strip()
    band = "--set=wavelengths={from: 1.5, to: 1.6, count: 101}"
    print(f"strip, two modes at 101 wavelengths: {solve('modes', STRIP, band)['cpu']:.2f} s")
    for count in 1, 10:
        result = solve("eigs", RING, f"--count={count}")
        print(f"ring, --count {count}: {result['cpu']:.2f} s, {result['resonances'][0]}")
    print(f"eight bands of six holes: {solve('bands', six_holes())['cpu'] / POINTS:.3f} s a point")


if __name__ == "__main__":
    main()
