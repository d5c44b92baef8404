# The case of ring-1.h5 and ring-2.h5: checkpoints at t = 6 of format versions 1 and 2. Release 1.0
# went on from the first to t = 12, with the results in tests/checkpoints.c. Nothing here may change.
mesh: ring.msh
physics: maxwell-ez
degree: 2
materials: {ring: {epsilon: 30}}
boundaries: {default: pml}
pml: {thickness: 3}
sources: [{field: Ez, point: [1.3, 0.1], signal: "exp(-((t - 5) / 2)^2) * sin(0.5 * (t - 5))"}]
time: {end: 6}
probes: {a: [-0.5, 2.3]}
fluxes: {out: {curve: outline, direction: outward, frequencies: [0.05, 0.1]}}
output: {checkpoint: 6}
