# A plane wave through a slab of index 2. docs/scripts.md walks through this case.
mesh: {file: ../meshes/slab.geo, size: 0.125}
physics: maxwell-ez
degree: 4
materials:
  slab: {epsilon: 4}
boundaries:
  default: pmc # Ez may be anything along the sides, so the wave stays plane
  ends: pml
pml: {thickness: 0.75}
sources:
  - field: Ez
    curve: source
    signal: "exp(-((t - 1.5) / 0.35)^2) * sin(2*pi*(t - 1.5))"
time: {end: 20}
fluxes:
  behind: {curve: behind, direction: +x, frequencies: {from: 0.3, to: 1.7, count: 141}}
output: {times: [3], compact: true}
