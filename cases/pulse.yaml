# The Gaussian pulse of the paper, at its size: a narrow peak spreads and echoes in the unit square.
mesh: {file: ../meshes/square.geo, size: 0.01}
physics: maxwell-hz
degree: 4
boundaries: {default: pmc}
initial: {Hz: "exp(-50^2 * ((x - 0.5)^2 + (y - 0.5)^2))"}
time: {end: 2}
probes: {centre: [0.5, 0.5], aside: [0.8, 0.6]}
output: {every: 0.4, compact: true}
