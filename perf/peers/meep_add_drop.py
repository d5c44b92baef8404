"""The drop spectrum of cases/add-drop.yaml in Meep. Takes the resolution and the end."""

import json
import sys

import meep
import numpy as np

meep.verbosity(0)
BUS = 2.57
core, cladding = meep.Medium(index=2.85), meep.Medium(index=1.444)
shapes = [meep.Cylinder(2.225, material=core), meep.Cylinder(1.775, material=cladding)]
shapes += [
    meep.Block(meep.Vector3(meep.inf, 0.45), center=meep.Vector3(0, y), material=core)
    for y in (BUS, -BUS)
]
cut = meep.Vector3(0, 2)
source = meep.EigenModeSource(
    meep.GaussianSource(1 / 1.55, fwidth=0.15),
    center=meep.Vector3(-3.4, BUS),
    size=cut,
    eig_parity=meep.EVEN_Z,
)
simulation = meep.Simulation(
    cell_size=meep.Vector3(9.2, 9.6),
    resolution=int(sys.argv[1]),
    geometry=shapes,
    default_material=cladding,
    sources=[source],
    boundary_layers=[meep.PML(1)],
    Courant=0.7,
)
frequencies = np.sort(1 / np.linspace(1.5, 1.6, 1001))
inlet, drop = (
    simulation.add_flux(frequencies, meep.FluxRegion(meep.Vector3(-3, y), cut)) for y in (BUS, -BUS)
)
simulation.run(until=float(sys.argv[2]))
print(json.dumps({"drop": (-np.divide(meep.get_fluxes(drop), meep.get_fluxes(inlet))).tolist()}))
