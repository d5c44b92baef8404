"""Shapes a Y branch by 20 widths, from a plain taper to the least loss over 1.5 to 1.6 µm.

It is designed in the plane, and then polished in three dimensions.
"""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from scipy.optimize import minimize

import dualcell as dc

COUNT, LENGTH, WIDTH, ARM, APART = 20, 2.1, 0.45, 0.325, 1.3
x = np.linspace(0, LENGTH, COUNT + 2).tolist()
plain = np.linspace(WIDTH / 2, ARM + WIDTH / 2, COUNT + 2).tolist()
names = [f"h{k}" for k in range(COUNT)]
upper = list(zip(x, [plain[0], *names, plain[-1]], strict=True))
outline = [[a, h] for a, h in upper] + [[a, f"-{h}"] for a, h in upper[::-1]]
arm = np.array([[LENGTH, ARM], [LENGTH + 0.7, ARM], [LENGTH + 3.3, APART], [99, APART]])
shapes: list[dict[str, object]] = [
    {"rectangle": [[-99, -WIDTH / 2], [0, WIDTH / 2]]},
    {"polygon": outline},
]
for side in 1, -1:
    shapes.append({"path": {"points": (arm * [1, side]).tolist(), "width": WIDTH, "bend": 3}})
case = dc.Case().changed(
    physics="maxwell-hz",
    unit="µm",
    wavelengths={"from": 1.5, "to": 1.6, "count": 5},
    constants=dict(zip(names, plain[1:-1], strict=True)),
    geometry={"box": [[-1, -2.6], [6.8, 2.6]], "shapes": [s | {"group": "core"} for s in shapes]},
    materials={"default": {"index": 1.444}, "core": {"index": 2.85}},
    boundaries={"default": "pml"},
    ports={
        "in": {"line": [[-0.6, -1.2], [-0.6, 1.2]], "into": "+x"},
        "up": {"line": [[6.4, 0.2], [6.4, 2.4]], "into": "-x"},
    },
    gradients={"by": names, "of": ["up,in"]},
)


def losses(s: xr.DataArray) -> xr.DataArray:
    """In dB, beyond the half of the power that the other arm takes."""
    power = abs(s.sel(port_out="up", port_in="in")) ** 2
    return power.copy(data=-10 * np.log10(2 * power.values))


objective = dc.Objective(case, lambda s: losses(s).mean(), "y_branch.json")
best = minimize(
    objective,
    objective.start,
    jac=True,
    method="L-BFGS-B",
    bounds=[(h - 0.1, h + 0.3) for h in objective.start],
    options={"maxfun": 15},
)
shaped = objective.case_at(best.x).changed({"wavelengths.count": 41}, gradients=None, accuracy=1e-4)
worst = float(losses(dc.run(shaped).s).max())
print(f"from {objective.history[0]['value']:.2f} dB to at most {worst:.3f} dB over the band")

# In 3D the arms stay straight, and one port takes the wave that they carry together.
arms = [{"rectangle": [[LENGTH, y - WIDTH / 2], [99, y + WIDTH / 2]]} for y in (ARM, -ARM)]
solid = objective.case_at(best.x).changed(
    physics="maxwell",
    accuracy=1e-2,
    geometry={
        "box": [[-0.7, -1.5, -0.7], [LENGTH + 0.9, 1.5, 0.7]],
        "shapes": [s | {"group": "core", "z": [-0.11, 0.11]} for s in shapes[:2] + arms],
    },
    materials={"default": {"index": 1.444}, "core": {"index": 3.48}},
    symmetry={"y": "pec", "z": "pmc"},
    ports={
        "in": {"line": [[-0.5, -1.5], [-0.5, 1.5]], "into": "+x"},
        "arms": {"line": [[LENGTH + 0.7, -1.5], [LENGTH + 0.7, 1.5]], "into": "-x"},
    },
    gradients={"by": names, "of": ["arms,in"]},
)
polish = dc.Objective(solid, lambda s: -10 * np.log10(abs(s) ** 2).mean(), "y_branch_3d.json")
polished = minimize(
    polish,
    polish.start,
    jac=True,
    method="L-BFGS-B",
    bounds=[(h - 0.03, h + 0.03) for h in polish.start],
    options={"maxfun": 3},
)
print(f"in 3D, from {polish.history[0]['value']:.2f} dB to {polished.fun:.2f} dB on average")

_, (left, right) = plt.subplots(1, 2, figsize=(10, 3.5), layout="constrained")
shaped.plot(ax=left)
left.plot(x[1:-1], polished.x, "k.", label="Polished in 3D")
left.set(xlim=(-1, 4.5), ylim=(-1.5, 1.5))
left.legend()
for label, search in ("In the plane", objective), ("In 3D", polish):
    right.semilogy([row["value"] for row in search.history], "o-", label=label)
right.set(xlabel="Evaluation", ylabel="Mean excess loss (dB)")
right.legend()
plt.savefig("y_branch.png")
