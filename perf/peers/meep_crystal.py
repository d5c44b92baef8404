"""The lowest Ez bands of cases/crystal.yaml at X and M, in Meep. Takes the resolution."""

import json
import sys

import meep

meep.verbosity(0)
source = meep.Source(meep.GaussianSource(0.4, fwidth=0.5), meep.Ez, meep.Vector3(0.13, 0.27))
simulation = meep.Simulation(
    cell_size=meep.Vector3(1, 1),
    resolution=int(sys.argv[1]),
    geometry=[meep.Cylinder(0.2, material=meep.Medium(epsilon=8.9))],
    sources=[source],
    Courant=0.7,
)
rows = simulation.run_k_points(60, [meep.Vector3(0.5), meep.Vector3(0.5, 0.5)])
print(json.dumps({"frequencies": [[f.real for f in row] for row in rows]}))
