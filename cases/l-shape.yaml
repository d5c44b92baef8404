# Monique Dauge's L-shaped cavity, for `dualcell eigs`. After 0, ω² is 1.47562182408, 3.53403136678,
# π², π², 11.3894793979.
mesh: {file: ../meshes/l-shape.geo, size: 0.4}
physics: maxwell-hz
degree: 4
