# Three holes are left out of a triangular lattice, whose constant is the unit. The run ends by itself.
physics: maxwell-hz
frequencies: {from: 0.24, to: 0.3, count: 61}
accuracy: 1e-2
geometry:
  box: [[-6.6, -4.2], [6.6, 4.2]]
  shapes:
    - group: air
      disk: {centre: [0, 0], radius: 0.29}
      repeat: {steps: [[1, 0], [0.5, sqrt(3)/2]], without: [[-1, 0], [0, 0], [1, 0]]}
materials: {default: {index: 2.8}, air: {index: 1}}
boundaries: {default: pml}
sources: [{field: Ey, point: [0, 0], signal: pulse}]
probes: {inside: [0.5, 0]}
resonances: {probe: inside, from: 0.24, to: 0.3}
