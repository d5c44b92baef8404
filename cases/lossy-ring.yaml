# A ring whose silicon absorbs. Run it with loss=0 too: the difference in 1/Q is the absorption's.
physics: maxwell-ez
frequencies: {from: 0.16, to: 0.19, count: 2}
constants: {loss: 1e-3}
geometry:
  box: [[-4, -4], [4, 4]]
  shapes: [{group: ring, ring: {centre: [0, 0], radius: 1.5, width: 1}}]
materials: {ring: {index: 3.4, extinction: loss}}
boundaries: {default: pml}
sources: [{field: Ez, point: [1.3, 0.1], signal: pulse}]
probes: {ring: [-1.45, -0.1]}
time: {end: 700}
resonances: {probe: ring, from: 0.16, to: 0.19, after: 400}
output: {times: [700], formats: [png]}
