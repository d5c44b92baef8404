"""What the gradient of one S-parameter by 100 constants costs, beside a plain run."""

import json

from common import OUTPUT, dualcell, run_parts, table

COUNT = 100


def cost() -> str:
    names = [f"h{k}" for k in range(COUNT)]
    upper = [[4 * (k + 1) / (COUNT + 1), name] for k, name in enumerate(names)]
    bump = {"polygon": [[0, 0], [0, 0.3], *upper, [4, 0.3], [4, 0]]}
    shapes = {"rectangle": [[-99, -0.225], [99, 0.225]]}, bump
    case = {
        "physics": "maxwell-hz",
        "wavelengths": {"from": 1.5, "to": 1.6, "count": 11},
        "constants": {name: 0.3 + 0.3 * k * (COUNT - k) / COUNT**2 for k, name in enumerate(names)},
        "geometry": {
            "box": [[-1, -1.5], [5, 1.5]],
            "shapes": [s | {"group": "core"} for s in shapes],
        },
        "materials": {"default": {"index": 1.444}, "core": {"index": 2.85}},
        "boundaries": {"default": "pml"},
        "ports": {
            "a": {"line": [[-0.6, -1.4], [-0.6, 1.4]], "into": "+x"},
            "b": {"line": [[4.6, -1.4], [4.6, 1.4]], "into": "-x"},
        },
    }
    path, rows = OUTPUT / "gradients.yaml", []
    path.write_text(json.dumps(case))
    for solver in "frequency", "time":
        plain, derived = (
            dualcell("run", path, {"solver": solver, "gradients": asked}, "--threads=1")["cpu"]
            for asked in (None, {"by": names, "of": ["b,a"]})
        )
        rows.append([solver, plain, derived, derived / plain])
    return table(["Solver", "Plain", "With gradients", "Ratio"], rows)


if __name__ == "__main__":
    run_parts(__doc__, [cost])
