# A narrow Gaussian pulse of sound spreads and echoes in the unit cube, on 2e7 unknowns. Until the
# first echo, its pressure is known in closed form.
physics: acoustic
geometry: {box: [[0, 0, 0], [1, 1, 1]]}
mesh: {size: 0.04, z_size: 0.04}
degree: 3
initial: {p: "exp(-15^2 * ((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2))"}
time: {end: 0.6}
probes: {centre: [0.5, 0.5, 0.5], aside: [0.7, 0.6, 0.4]}
output: {every: 0.15, formats: [png]}
