# The bands of a square lattice of alumina rods, along Γ, X, M, Γ. Use `dualcell bands`.
physics: maxwell-ez
geometry:
  lattice: [[1, 0], [0, 1]]
  shapes: [{group: rod, disk: {centre: [0, 0], radius: 0.2}}]
mesh: {size: 0.4}
degree: 2
materials: {rod: {epsilon: 8.9}}
boundaries: {default: periodic}
bands: {path: [[0, 0], [pi, 0], [pi, pi], [0, 0]], points: 10, count: 6}
