#!/usr/bin/python3
"""What media and Bloch walls cost, beside plain triangles."""

from functools import partial

from common import PULSE, Result, dualcell, in_turns, refined, run_parts, saved_mesh, table

POLE = {"strength": 1, "frequency": 3, "damping": 0.1}
WEIGHTS = {
    "conductivity": {"conductivity": 1},
    "a Drude pole": {"drude": [POLE]},
    "a Debye pole": {"debye": [{"strength": 1, "time": 0.1}]},
    "a Lorentz pole": {"lorentz": [POLE]},
    "two Lorentz poles": {"lorentz": [POLE, POLE]},
}


def best_rate(runs: list[Result]) -> float:
    return float(max(run["dofs_per_second"] for run in runs))


def cost() -> str:
    """The time of a step when every triangle has the medium, over that of plain ones."""
    settings: dict[str, dict[str, object]] = {"plain": {}}
    for field, key in ("vector", "epsilon"), ("scalar", "mu"):
        for name, weight in WEIGHTS.items():
            settings[f"{name} on the {field}"] = {"materials": {"default": {key: weight}}}
    settings["Bloch walls"] = {"boundaries": {"default": "periodic"}, "bloch": [1, 2]}
    columns = []
    for size, steps in (0.06, 1500), (0.007, 40):
        mesh = saved_mesh(f"media-{size}", refined("square", size, 0))
        common = {"mesh": mesh, "probes": None}
        options = [f"--steps={steps}", "--repeat=3", "--threads=1"]
        jobs = {
            name: partial(dualcell, "bench", PULSE, common | sets, *options)
            for name, sets in settings.items()
        }
        rates = {name: best_rate(runs) for name, runs in in_turns(jobs, 2).items()}
        columns.append([rates["plain"] / rate for rate in rates.values()])
    heads = ["Every triangle has", "700 triangles", "47,000 triangles"]
    return table(heads, list(zip(settings, *columns, strict=True))[1:])


if __name__ == "__main__":
    run_parts(__doc__, [cost])
