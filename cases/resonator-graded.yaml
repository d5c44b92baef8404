# The resonator of resonator.yaml, meshed by each material's wavelength: triangles in the air grow to five
# times the size of those in the wire. So it takes less time.
mesh: {file: ../meshes/resonator-graded.geo, size: 0.1, order: 3}
physics: maxwell-ez
degree: 5
constants: {carrier: 5 / 1.542, height: 2 * exp(1) / sqrt(pi)}
materials:
  wire: {epsilon: 27}
boundaries: {default: pml}
pml: {thickness: 0.15}
sources:
  - field: Ez
    curve: inlet
    profile: "cos(pi * (y - 0.425) / 0.04)"
    signal: "t > 0 && t < 2 ? height * exp(-1 / (t * (2 - t))) * sin(2*pi*carrier*t) : 0"
time: {end: 12}
probes:
  through: [0.42, 0.425]
  drop: [-0.42, -0.425]
fluxes:
  through: {curve: through, direction: +x, frequencies: {from: 2.5, to: 4, count: 61}}
  drop: {curve: drop, direction: -x, frequencies: {from: 2.5, to: 4, count: 61}}
output: {times: [1, 3, 5, 9, 11, 12], compact: true}
