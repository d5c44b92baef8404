"""The ring of cases/ring.yaml in Devito, to the same time. Takes the resolution, and Ez or Hz.

The stencils have order 8, and the material is low-pass filtered. A sponge of the layers' thickness
absorbs. Leapfrog's shift is taken out of the frequencies, which a matrix pencil finds.
"""

import json
import sys

import devito
import numpy as np
from scipy.special import j1

devito.configuration["log-level"] = "ERROR"
resolution, field = int(sys.argv[1]), sys.argv[2]
nodes, dt = 12 * resolution, 0.4 / resolution
grid = devito.Grid(
    shape=(nodes, nodes), extent=(12 - 1 / resolution,) * 2, origin=(-6, -6), dtype=np.float64
)
x, y = grid.dimensions
u = devito.TimeFunction(name="u", grid=grid, time_order=2, space_order=8)


def in_ring(shift_x: float, shift_y: float) -> np.ndarray:
    """1 inside the ring and 0 outside, up to the grid's band, at nodes shifted by these cells."""
    kx, ky = np.meshgrid(*[2 * np.pi * np.fft.fftfreq(nodes, 1 / resolution)] * 2, indexing="ij")
    k = np.maximum(np.hypot(kx, ky), 1e-9)
    spectrum = 2 * np.pi * (2 * j1(2 * k) - j1(k)) / k * np.exp(-((k / (2.2 * resolution)) ** 4))
    phase = np.exp(1j * (kx * (shift_x / resolution - 6) + ky * (shift_y / resolution - 6)))
    return np.asarray(np.fft.ifft2(spectrum * phase).real * resolution**2)


def function(name: str, values: np.ndarray, **options: object) -> devito.Function:
    f = devito.Function(name=name, grid=grid, space_order=8, **options)
    f.data[:] = values
    return f


depth = np.maximum(np.abs(np.arange(nodes) / resolution - 6) - 3, 0) / 3
loss = function("loss", dt * np.add.outer(depth**2, depth**2))
fluxes = []
if field == "Ez":
    force = function("inverse", 1 / (1 + 10.56 * in_ring(0, 0))) * u.laplace
else:
    force = 0
    for d, shift in (x, (0.5, 0)), (y, (0, 0.5)):
        flux = function(f"flux{d}", np.zeros(1), staggered=d)
        inverse = function(f"inverse{d}", 1 / (1 + 10.56 * in_ring(*shift)), staggered=d)
        fluxes.append(devito.Eq(flux, inverse * getattr(u, f"d{d}")))
        force += getattr(flux, f"d{d}")
steps = round(300 / dt)
source, probe = (
    devito.SparseTimeFunction(name=name, grid=grid, npoint=1, nt=steps + 1, coordinates=[point])
    for name, point in (("source", (1.3, 0.1)), ("probe", (1.45, -0.1)))
)
t = dt * np.arange(steps + 1) - 40
source.data[:, 0] = np.exp(-((t / 8) ** 2)) * np.sin(
    2 * np.pi * (0.15 if field == "Ez" else 0.2) * t
)
update = devito.Eq(u.forward, (2 * u - (1 - loss) * u.backward + dt**2 * force) / (1 + loss))
operator = devito.Operator(
    [*fluxes, update, source.inject(u.forward, source), probe.interpolate(u)]
)
devito.configuration["log-level"] = "PERF"
summary = operator.apply(time_m=0, time_M=steps - 1)

skip = round(0.5 / dt)
record = np.array(probe.data[round(100 / dt) : steps : skip, 0])
left, sizes, _ = np.linalg.svd(np.lib.stride_tricks.sliding_window_view(record, 150), False)
span = left[:, sizes > 1e-9 * sizes[0]]
angles = np.angle(np.linalg.eigvals(np.linalg.lstsq(span[:-1], span[1:], rcond=None)[0])) / skip
found = [{"frequency": np.sin(angle / 2) / (np.pi * dt)} for angle in angles]
print(json.dumps({"seconds": sum(part.time for part in summary.values()), "resonances": found}))
