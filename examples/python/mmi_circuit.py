"""Solves gdsfactory's splitter, and puts two of them into an interferometer in SAX."""

import sys

import gdsfactory
import numpy as np
import sax

import dualcell

gdsfactory.gpdk.PDK.activate()
splitter = gdsfactory.components.mmi1x2(length_taper=2 if "small" in sys.argv else 10)
case = dualcell.from_gdsfactory(splitter, accuracy=0.03 if "small" in sys.argv else 0.01)
models = {"mmi": dualcell.run(case).sax, "arm": sax.models.straight}
netlist = {
    "instances": {"split": "mmi", "join": "mmi", "short": "arm", "long": "arm"},
    "connections": {
        "split,o2": "short,in0",
        "split,o3": "long,in0",
        "short,out0": "join,o2",
        "long,out0": "join,o3",
    },
    "ports": {"input": "split,o1", "output": "join,o1"},
}
circuit, _ = sax.circuit(netlist, models)
s = circuit(wl=np.linspace(1.5, 1.6, 501), long={"length": 40})
power = abs(s["input", "output"]) ** 2
print(f"between {power.min():.4f} and {power.max():.4f} of the power gets through")
