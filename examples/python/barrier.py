"""The insertion loss of a barrier of 2 m beside a road."""

import dualcell as dc

wall = dc.Rectangle([(3, 0), (3.2, 2)], hole="barrier")
road = dc.Case("acoustic", "m", frequencies=dc.Range(100, 500, 41), accuracy=1e-2)
road.materials, road.boundaries = {"default": "air"}, {"default": "pml", "bottom": "hard"}
road.sources, road.probes = [dc.Source("p", "pulse", (0, 0.3))], {"ear": (8, 1.5)}
road.geometry = dc.Geometry([(-1, 0), (9, 3.5)])
screened = road.changed({"geometry.shapes": [wall], "boundaries.barrier": "hard"})
loss = dc.run(road).levels - dc.run(screened).levels
print(loss.sel(probe="ear", frequency=[100, 250, 500]).values, "dB")
