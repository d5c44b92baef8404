# The whispering-gallery modes of a ring of index 3.4. A short pulse rings it, and a probe listens.
mesh: {file: ../meshes/ring.geo, size: 1, order: 4}
physics: maxwell-ez
degree: 4
constants: {index: 3.4, centre: 0.15, delay: 40, width: 8}
materials:
  ring: {epsilon: index^2}
boundaries: {default: pml}
pml: {thickness: 3}
sources:
  - field: Ez
    point: [1.3, 0.1]
    signal: "exp(-((t - delay) / width)^2) * sin(2*pi*centre*(t - delay))"
time: {end: 300}
probes: {ring: [1.45, -0.1]}
resonances: {probe: ring, from: 0.1, to: 0.2, after: 100}
output: {times: [300], compact: true}
