"""The bands of a square lattice of rods. The argument `small` takes fewer wave vectors."""

import sys
from math import pi

import dualcell

rod = dualcell.Shape("rod", disk=dualcell.Disk((0, 0), 0.2))
crystal = dualcell.Case(
    physics="maxwell-ez",
    degree=2,
    geometry=dualcell.Geometry(lattice=[(1, 0), (0, 1)], shapes=[rod]),
    mesh=dualcell.Mesh(size=0.4),
    materials={"rod": dualcell.Material(epsilon=8.9)},
    boundaries={"default": "periodic"},
    bands=dualcell.Bands([(0, 0), (pi, 0), (pi, pi), (0, 0)], 3 if "small" in sys.argv else 16, 6),
)
result = dualcell.bands(crystal)
print(result.summary["gaps"])
result.plot("bands").figure.savefig("band_diagram.png")
