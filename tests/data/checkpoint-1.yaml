# The case of checkpoint-1.h5, a checkpoint of format version 1. Neither may change.
mesh: two-materials.msh
physics: maxwell-hz
degree: 1
materials: {east: {epsilon: 3}}
boundaries: {left: pml}
pml: {thickness: 1, layers: 2}
initial: {Hz: "sin(2*x + y)"}
sources: [{field: Ey, curve: right, signal: "sin(3*t)"}]
time: {end: 1, step: 0.01}
probes: {a: [0.41, 0.37]}
fluxes: {out: {curve: left, direction: -x, frequencies: [0.2, 0.3]}}
output: {every: 0.5, checkpoint: 0.5}
