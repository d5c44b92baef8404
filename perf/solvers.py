"""The two solvers on varied cases, and how `solver: auto` chooses between them.

    python3 perf/solvers.py                  # all cases, which takes some minutes
    python3 perf/solvers.py --cases muffler  # some of them

It fails if `auto` takes over twice as long as the better solver.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from common import OUTPUT, ROOT, dualcell
from random_cases import trial

Tree = dict[str, Any]
CASES = ROOT / "cases"
ROUGH = {"accuracy": 1e-2}


def band(reach: float, count: int) -> Tree:
    return {"frequencies": {"from": 1 - reach, "to": 1 + reach, "count": count}}


def open_box(side: float, shapes: list[Tree], index: float = 1.5) -> Tree:
    return {
        "physics": "maxwell-ez",
        "geometry": {"box": [[-side / 2, -side / 2], [side / 2, side / 2]], "shapes": shapes},
        "materials": {"glass": {"index": index}},
        "boundaries": {"default": "pml"},
    }


def glass(radius: float, x: float = 0, y: float = 0) -> Tree:
    return {"group": "glass", "disk": {"centre": [x, y], "radius": radius}}


def lens(side: float, reach: float, count: int) -> Tree:
    lit = {"scattering": {"direction": "+x"}}
    return open_box(side, [glass(side / 4)], 1.3) | lit | band(reach, count) | ROUGH


def dipole(side: float, reach: float, count: int) -> Tree:
    sources = [{"field": "Ez", "point": [-1, 0], "signal": "pulse"}]
    return (
        open_box(side, [glass(0.4)]) | {"sources": sources, "emission": True} | band(reach, count)
    )


def forest(rows: int, reach: float, count: int) -> Tree:
    """Rods on a lattice, among which a wave lingers."""
    places = [0.8 * (k - (rows - 1) / 2) for k in range(rows)]
    case = open_box(0.8 * rows + 1.5, [glass(0.2, x, y) for x in places for y in places], 2)
    return case | {"scattering": {"direction": 20}} | band(reach, count) | ROUGH


def guide(length: float, reach: float, count: int) -> Tree:
    core = {"group": "glass", "rectangle": [[-999, -0.15], [999, 0.15]]}
    case = open_box(1, [core], 1.8) | band(reach, count)
    case["geometry"]["box"] = [[-0.5, -2], [length + 0.5, 2]]
    ends = {"a": (0, "+x"), "b": (length, "-x")}
    ports = {name: {"line": [[x, -2], [x, 2]], "into": into} for name, (x, into) in ends.items()}
    return case | {"ports": ports}


def hall(side: float, impedance: float) -> Tree:
    """Sound between walls that absorb little."""
    return {
        "physics": "acoustic",
        "geometry": {"box": [[0, 0], [side, 0.7 * side]], "shapes": []},
        "boundaries": {"default": {"impedance": impedance}},
        "sources": [{"field": "p", "point": [0.7, 0.9], "signal": "pulse"}],
        "emission": True,
    } | (band(0.4, 201) | ROUGH)


def ring(radius: float, low: float, high: float) -> tuple[Path, Tree]:
    wavelengths = {"from": low, "to": high, "count": 1001}
    return CASES / "add-drop.yaml", {"constants.r": radius, "wavelengths": wavelengths} | ROUGH


TRIALS: dict[str, Tree | tuple[Path, Tree]] = {
    "ring": (CASES / "add-drop.yaml", {}),
    "ring, 1.2 to 2 µm": ring(2, 1.2, 2),
    "ring of radius 4": ring(4, 1.5, 1.6),
    "muffler": (CASES / "muffler.yaml", {}),
    "coupler": (CASES / "coupler.yaml", ROUGH),
    "grating": (CASES / "grating.yaml", ROUGH),
    **{f"random {kind}": trial(kind, 1).case for kind in ("film", "rod", "iris")},
    "lens of 4, wide band": lens(4, 0.4, 101),
    "lens of 8, wide band": lens(8, 0.4, 101),
    "lens of 16, wide band": lens(16, 0.4, 101),
    "lens of 16, narrow band": lens(16, 0.03, 101),
    "lens of 16, 5 frequencies": lens(16, 0.4, 5),
    "dipole in 5, wide band": dipole(5, 0.5, 201),
    "dipole in 10, wide band": dipole(10, 0.5, 201),
    "dipole in 20, 20% band": dipole(20, 0.1, 51),
    "dipole in 20, 1 frequency": dipole(20, 0, 1),
    "16 rods, wide band": forest(4, 0.3, 201),
    "49 rods, 20% band": forest(7, 0.1, 201),
    "guide of 5, wide band": guide(5, 0.25, 201),
    "guide of 30, wide band": guide(30, 0.25, 201),
    "guide of 30, narrow band": guide(30, 0.03, 201),
    "hall of 4": hall(4, 20),
    "hall of 12": hall(12, 5),
}


def run(job: str, name: str, solver: str) -> Tree:
    given = TRIALS[name]
    path, keys = given if isinstance(given, tuple) else (OUTPUT / "solvers.yaml", {})
    if not isinstance(given, tuple):
        OUTPUT.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(given))
    return dualcell(job, path, keys | {"solver": solver}, "--threads=1")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=TRIALS, default=list(TRIALS))
    worst = 0.0
    print("| Case | Time steps | Frequency domain | `auto` takes | Over the better |")
    print("| --- " * 5 + "|")
    for name in parser.parse_args().cases:
        seconds = {solver: run("run", name, solver)["cpu"] for solver in ("time", "frequency")}
        chosen = run("info", name, "auto")["solver"]
        ratio = seconds[chosen] / min(seconds.values())
        worst = max(worst, ratio)
        cells = f"{seconds['time']:.2g} | {seconds['frequency']:.2g} | {chosen} | {ratio:.1f}"
        print(f"| {name} | {cells} |", flush=True)
    sys.exit(worst > 2)


if __name__ == "__main__":
    main()
