"""The pulse of cases/pulse.yaml in Devito. Takes the cells, the steps, the end and the points.

The stencils have order 16, the modified equation makes the steps of fourth order, and the walls
are odd reflections. The points must be nodes of the grid.
"""

import json
import sys

import devito
import numpy as np
from sympy import finite_diff_weights

devito.configuration["log-level"] = "ERROR"
cells, steps, end = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
REACH = 8
grid = devito.Grid(shape=(cells + 1, cells + 1), dtype=np.float64)
x, y = grid.dimensions
u = devito.TimeFunction(name="u", grid=grid, time_order=2, space_order=REACH)
change = devito.Function(name="change", grid=grid, space_order=REACH)


def laplace(f: devito.Function, reach: int) -> devito.Function:
    """Times dt². Devito's own rounds its weights to nine digits."""
    offsets = range(-reach, reach + 1)
    weights = [
        float(w) * (cells * end / steps) ** 2 for w in finite_diff_weights(2, offsets, 0)[2][-1]
    ]
    return 2 * weights[reach] * f + sum(
        weights[reach + k] * sum(f.subs(d, d + s * k * d.spacing) for d in (x, y) for s in (1, -1))
        for k in range(1, reach + 1)
    )


def walls(f: devito.Function, *time: object) -> list[devito.Eq]:
    pairs = [
        (wall + s * k, wall - s * k)
        for wall, s in ((0, -1), (cells, 1))
        for k in range(1, REACH + 1)
    ]
    places = [((out, y), (inside, y)) for out, inside in pairs]
    places += [((x, out), (x, inside)) for out, inside in pairs]
    return [devito.Eq(f[*time, *a], -f[*time, *b], implicit_dims=grid.time_dim) for a, b in places]


operator = devito.Operator(
    [
        devito.Eq(change, laplace(u, REACH)),
        *walls(change),
        devito.Eq(u.forward, 2 * u - u.backward + change + laplace(change, REACH // 2) / 12),
        *walls(u, grid.stepping_dim + 1),
    ]
)
line = np.linspace(-0.5, 0.5, cells + 1)
r2, shift = 2500 * np.add.outer(line**2, line**2), 2500 * (end / steps) ** 2
u.data[0] = np.exp(-r2)
u.data[2] = u.data[0] * (1 + 2 * shift * (r2 - 1) + 2 / 3 * shift**2 * (r2**2 - 4 * r2 + 2))
devito.configuration["log-level"] = "PERF"
summary = operator.apply(time_m=0, time_M=steps - 1)
values = [
    float(u.data[steps % 3, round(cells * a), round(cells * b)]) for a, b in json.loads(sys.argv[4])
]
print(json.dumps({"seconds": sum(part.time for part in summary.values()), "values": values}))
