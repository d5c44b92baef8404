"""The ring of cases/ring.yaml in Meep, on the same domain and time. Takes the resolution, and
Ez or Hz.
"""

import json
import sys
import time

import meep

meep.verbosity(0)
ring = [meep.Cylinder(2, material=meep.Medium(index=3.4)), meep.Cylinder(1)]
field, centre = (meep.Ez, 0.15) if sys.argv[2] == "Ez" else (meep.Hz, 0.2)
source = meep.Source(meep.GaussianSource(centre, fwidth=0.1), field, meep.Vector3(1.3, 0.1))
simulation = meep.Simulation(
    cell_size=meep.Vector3(12, 12),
    resolution=int(sys.argv[1]),
    geometry=ring,
    sources=[source],
    boundary_layers=[meep.PML(3)],
    Courant=0.7,
)
modes = meep.Harminv(field, meep.Vector3(1.45, -0.1), centre, 0.1)
simulation.init_sim()
start = time.perf_counter()
simulation.run(meep.after_sources(modes), until=300)
found = [{"frequency": mode.freq} for mode in modes.modes]
print(json.dumps({"seconds": time.perf_counter() - start, "resonances": found}))
