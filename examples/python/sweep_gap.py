"""How much an add-drop ring drops as its gap widens. The argument `small` makes it quick."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import dualcell

ring = dualcell.Case.read(Path(__file__).parents[2] / "cases" / "add-drop.yaml")
gaps = [0.1, 0.12, 0.14, 0.16]
if "small" in sys.argv:
    ring, gaps = ring.changed({"constants.r": 1}, accuracy=0.03), gaps[:2]

for gap in gaps:
    s = dualcell.run(ring.changed({"constants.gap": gap})).s
    drop = abs(s.sel(port_out="drop", port_in="in")) ** 2
    drop.plot.line(x="wavelength", label=f"gap {gap} µm")
    print(f"gap {gap}: at most {float(drop.max()):.3f} is dropped")
plt.legend()
plt.savefig("sweep_gap.png")
