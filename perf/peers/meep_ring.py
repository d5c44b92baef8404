"""The ring of cases/ring.yaml in Meep, on the same domain and time. Takes the resolution."""

import json
import sys

import meep

meep.verbosity(0)
ring = [meep.Cylinder(2, material=meep.Medium(index=3.4)), meep.Cylinder(1)]
source = meep.Source(meep.GaussianSource(0.15, fwidth=0.1), meep.Ez, meep.Vector3(1.3, 0.1))
simulation = meep.Simulation(
    cell_size=meep.Vector3(12, 12),
    resolution=int(sys.argv[1]),
    geometry=ring,
    sources=[source],
    boundary_layers=[meep.PML(3)],
    Courant=0.7,
)
modes = meep.Harminv(meep.Ez, meep.Vector3(1.45, -0.1), 0.15, 0.1)
simulation.run(meep.after_sources(modes), until=300)
print(json.dumps({"resonances": [{"frequency": mode.freq} for mode in modes.modes]}))
