"""The strips of perf/guides.py in Meep, with the same box, ports and mirrors.

It takes the resolution, the strips' distance from the middle, and the phase of the mirror across y.
"""

import json
import sys

import meep
import numpy as np
from meep import Vector3

meep.verbosity(0)
resolution, offset, phase = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
frequency, layer, reach = 1 / 1.55, 0.4, 0.7
section = Vector3(0, 2 + 2 * offset, 1.4)
core, size = meep.Medium(index=3.48), Vector3(meep.inf, 0.5, 0.22)
parity = meep.EVEN_Z + (meep.ODD_Y if phase < 0 else meep.EVEN_Y)
pulse = meep.GaussianSource(frequency, fwidth=0.3, cutoff=3.5)
simulation = meep.Simulation(
    cell_size=section + Vector3(2 + 2 * layer, 2 * layer, 2 * layer),
    resolution=resolution,
    geometry=[meep.Block(size, center=Vector3(0, y), material=core) for y in {offset, -offset}],
    default_material=meep.Medium(index=1.444),
    boundary_layers=[meep.PML(layer)],
    symmetries=[meep.Mirror(meep.Y, phase=phase), meep.Mirror(meep.Z)],
    sources=[meep.EigenModeSource(pulse, center=Vector3(-0.9), size=section, eig_parity=parity)],
)
monitors = [
    simulation.add_mode_monitor(frequency, 0, 1, meep.ModeRegion(center=Vector3(x), size=section))
    for x in (-reach, reach)
]
simulation.run(until_after_sources=10)
a, b = (
    simulation.get_eigenmode_coefficients(monitor, [1], eig_parity=parity).alpha[0, 0, 0]
    for monitor in monitors
)
print(json.dumps({"phase": np.angle(b / a), "size": abs(b / a)}))
