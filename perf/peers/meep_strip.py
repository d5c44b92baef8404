"""The silicon strip's first mode by Meep, which is given its parity. Takes the resolution."""

import json
import sys

import meep

meep.verbosity(0)
FREQUENCY, resolution = 1 / 1.55, int(sys.argv[1])
section = meep.Vector3(0, 2.4, 2)  # A wider one changes the index by less than 1e-5.
simulation = meep.Simulation(
    cell_size=section + meep.Vector3(2 / resolution),
    resolution=resolution,
    geometry=[meep.Block(meep.Vector3(meep.inf, 0.5, 0.22), material=meep.Medium(index=3.48))],
    default_material=meep.Medium(index=1.444),
)
simulation.init_sim()
mode = simulation.get_eigenmode(
    FREQUENCY,
    meep.X,
    meep.Volume(size=section),
    1,
    meep.Vector3(2.45 * FREQUENCY),
    parity=meep.ODD_Y + meep.EVEN_Z,
    resolution=resolution,
    eigensolver_tol=1e-9,
)
print(json.dumps({"index": mode.k.x / FREQUENCY}))
