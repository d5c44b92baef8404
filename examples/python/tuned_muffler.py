"""Finds how far both pipes should reach into a round muffler, to let the least sound through."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import dualcell as dc

plain = dc.Case.read(Path(__file__).parents[2] / "cases" / "round-muffler.yaml")
pipes = [[-0.1, 0.02], ["inlet / 10", 0.023]], [["0.3 - outlet / 10", 0.02], [0.4, 0.023]]
shapes = plain.to_dict()["geometry"]["shapes"] + [{"hole": "wall", "rectangle": p} for p in pipes]
case = plain.changed(
    {"geometry.shapes": shapes},
    frequencies={"from": 200, "to": 1400, "count": 61},
    constants={"inlet": 1.0, "outlet": 0.5},  # in decimetres, which suits the optimiser's steps
    gradients={"by": ["inlet", "outlet"], "of": ["out,in"]},
)
objective = dc.Objective(case, lambda s: 10 * np.log10(float((abs(s) ** 2).mean())))
best = minimize(
    objective,
    objective.start,
    jac=True,
    method="L-BFGS-B",
    bounds=[(0.1, 1.6), (0.1, 1.2)],
    options={"maxfun": 15},
)
print(f"from {objective.history[0]['value']:.1f} dB to {best.fun:.1f} dB, at {best.x / 10} m")

_, (left, right) = plt.subplots(1, 2, figsize=(10, 3.5), layout="constrained")
objective.case_at(best.x).plot(ax=left)
left.set(xlim=(-0.1, 0.4), ylim=(0, 0.12))
right.plot([row["value"] for row in objective.history], "o-")
right.set(xlabel="Evaluation", ylabel="Mean transmitted power (dB)")
plt.savefig("tuned_muffler.png")
