"""The power that a Drude rod takes from a point source, over the source's power in vacuum. Takes
the resolution.
"""

import json
import sys

import meep
import numpy as np

meep.verbosity(0)
FREQUENCIES = [0.6, 0.67, 0.7]


def power_out(objects: list[object], x: float, end: float) -> np.ndarray:
    simulation = meep.Simulation(
        cell_size=meep.Vector3(2.8, 2.8),
        resolution=int(sys.argv[1]),
        geometry=objects,
        sources=[meep.Source(meep.GaussianSource(0.65, fwidth=0.5), meep.Hz, meep.Vector3(x))],
        boundary_layers=[meep.PML(0.8)],
        symmetries=[meep.Mirror(meep.Y, phase=-1)],
    )
    sides = [
        meep.FluxRegion(0.3 * sign * normal, 0.6 * along, weight=sign)
        for sign in (1, -1)
        for normal, along in (
            (meep.Vector3(1), meep.Vector3(0, 1)),
            (meep.Vector3(0, 1), meep.Vector3(1)),
        )
    ]
    flux = simulation.add_flux(FREQUENCIES, *sides)
    simulation.run(until=end)
    return np.array(meep.get_fluxes(flux))


metal = meep.Medium(E_susceptibilities=[meep.DrudeSusceptibility(frequency=1, gamma=0.02, sigma=1)])
absorbed = -power_out([meep.Cylinder(0.15, material=metal)], 0.45, 130) / power_out([], 0, 30)
print(json.dumps({"absorbed": absorbed.tolist()}))
