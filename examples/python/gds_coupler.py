"""Writes a directional coupler as GDSII, reads it back, and finds how much light crosses over."""

import sys

import gdstk

import dualcell

layout = gdstk.Library()
arm = layout.new_cell("arm")
points = [(-7, 1), (-4, 1), (-1.5, 0.225), (1.5, 0.225), (4, 1), (7, 1)]
arm.add(gdstk.FlexPath(points, 0.3, bend_radius=4, tolerance=1e-4, layer=1))
layout.new_cell("coupler").add(gdstk.Reference(arm), gdstk.Reference(arm, x_reflection=True))
layout.write_gds("coupler.gds")

case = dualcell.Case(
    physics="maxwell-ez",
    wavelengths=dualcell.Range(1.5, 1.6, 51),
    accuracy=0.03 if "small" in sys.argv else 1e-3,
    geometry=dualcell.Geometry(
        box=[(-5.8, -2), (5.8, 2)], shapes=dualcell.shapes_from_gds("coupler.gds", 1, "core")
    ),
    materials={"default": dualcell.Material(index=1.444), "core": dualcell.Material(index=2.85)},
    boundaries={"default": "pml"},
    ports={
        "in": dualcell.Port("+x", [(-5.3, 0.1), (-5.3, 1.9)]),
        "bar": dualcell.Port("-x", [(5.3, 0.1), (5.3, 1.9)]),
        "cross": dualcell.Port("-x", [(5.3, -1.9), (5.3, -0.1)]),
    },
)
result = dualcell.run(case)
print((abs(result.s.sel(port_in="in").isel(frequency=25)) ** 2).to_series())
result.plot("s").figure.savefig("gds_coupler.png")
