"""The pulse by NGSolve's matrix-free DG, with central fluxes and leapfrog.

The arguments are a mesh in MSH 2.2, the degree, the step and the threads.
"""

import json
import sys
import time

import ngsolve as ng
from netgen.read_gmsh import ReadGmsh

mesh, degree, dt = ng.Mesh(ReadGmsh(sys.argv[1])), int(sys.argv[2]), float(sys.argv[3])
ng.SetNumThreads(int(sys.argv[4]))
scalars = ng.L2(mesh, order=degree, all_dofs_together=True)
vectors = ng.VectorL2(mesh, order=degree, piola=True, all_dofs_together=True)
facets = ng.FacetFESpace(mesh, order=degree)
p, mean, v = scalars.TrialFunction(), facets.TrialFunction(), vectors.TestFunction()
normal, edges = ng.specialcf.normal(2), ng.dx(element_boundary=True)

with ng.TaskManager():
    inside = ng.BilinearForm(trialspace=scalars, testspace=vectors, geom_free=True)
    inside += ng.grad(p) * v * ng.dx - p * (v * normal) * edges
    across = ng.BilinearForm(trialspace=facets, testspace=vectors, geom_free=True)
    across += mean * (v * normal) * edges
    trace = scalars.TraceOperator(facets, average=True)
    gradient = inside.Assemble().mat + across.Assemble().mat @ trace
    drift = vectors.Mass(1).Inverse() @ gradient
    kick = scalars.Mass(1).Inverse() @ gradient.T
    pressure, velocity = ng.GridFunction(scalars), ng.GridFunction(vectors)
    pressure.Set(ng.exp(-2500 * ((ng.x - 0.5) ** 2 + (ng.y - 0.5) ** 2)))
    velocity.vec.data -= dt / 2 * drift * pressure.vec
    seconds = []
    for _ in range(4):
        start = time.perf_counter()
        for _ in range(50):
            velocity.vec.data += dt * drift * pressure.vec
            pressure.vec.data -= dt * kick * velocity.vec
        seconds.append(time.perf_counter() - start)

count = scalars.ndof + vectors.ndof
rate, centre = 50 * count / min(seconds), pressure(mesh(0.5, 0.5))
print(
    json.dumps(
        {"dofs": count, "dofs_per_second": rate, "centre": centre, "version": ng.__version__}
    )
)
