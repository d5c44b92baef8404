"""The silicon strip's first mode by NGSolve: edge and nodal elements, graded to the corners.

Usage: ngsolve_strip.py ORDER RINGS. It prints the index, and the CPU seconds after the imports.
"""

import json
import sys
import time
from math import pi

import ngsolve as ng
from netgen.occ import Glue, OCCGeometry, WorkPlane

order, rings = map(int, sys.argv[1:])
start = time.process_time()
core = WorkPlane().RectangleC(0.5, 0.22).Face()
core.name, core.maxh, core.vertices.hpref = "core", 0.2, 1
box = WorkPlane().RectangleC(4, 3).Face()
box.edges.name = "wall"
mesh = ng.Mesh(OCCGeometry(Glue([box - core, core]), dim=2).GenerateMesh(maxh=0.8, grading=0.6))
mesh.RefineHP(rings, 0.25)

k = 2 * pi / 1.55
square = k**2 * mesh.MaterialCF({"core": 3.48**2}, default=1.444**2)
space = ng.HCurl(mesh, order=order, dirichlet="wall") * ng.H1(
    mesh, order=order + 1, dirichlet="wall"
)
(e, u), (f, v) = space.TnT()
a = ng.BilinearForm((square * e * f - ng.curl(e) * ng.curl(f)) * ng.dx, symmetric=True).Assemble()
power = ((e + ng.grad(u)) * (f + ng.grad(v)) - square * u * v) * ng.dx
m = ng.BilinearForm(power, symmetric=True).Assemble()

# The shift is that of an index of 2.5, from which a few steps of Rayleigh's quotient converge.
shifted = a.mat.CreateMatrix()
shifted.AsVector().data = a.mat.AsVector() - (2.5 * k) ** 2 * m.mat.AsVector()
step = shifted.Inverse(space.FreeDofs(), inverse="sparsecholesky") @ m.mat
x = ng.GridFunction(space)
x.components[0].Set((ng.exp(-10 * (ng.x**2 + ng.y**2)), 0))
for _ in range(6):
    x.vec.data = (step * x.vec).Evaluate()
beta = (ng.InnerProduct(a.mat * x.vec, x.vec) / ng.InnerProduct(m.mat * x.vec, x.vec)) ** 0.5
print(json.dumps({"index": beta / k, "seconds": time.process_time() - start}))
