"""The phase and the share that a metalens's cell transmits, over 20 widths of its ridge."""

import numpy as np

import dualcell as dc

cell = dc.Case("maxwell-ez", "µm", wavelengths=[0.633], scattering=dc.Scattering("+y"))
cell.materials = {"glass": "silica", "ridge": dc.Material(index=2.4)}
cell.boundaries = {"default": "pml", "left": "periodic", "right": "periodic"}
glass = dc.Rectangle([(-9, -9), (9, 0)], group="glass")
for width in np.linspace(0.04, 0.23, 20):
    ridge = dc.Rectangle([(-width / 2, 0), (width / 2, 0.6)], group="ridge")
    cell.geometry = dc.Geometry([(-0.135, -0.3), (0.135, 0.9)], shapes=[glass, ridge])
    wave = dc.run(cell).orders.sel(side="transmitted", order=0).item()
    print(f"{width:.2f} µm: {np.angle(wave, deg=True):6.1f}°, {abs(wave) ** 2:.3f}")
