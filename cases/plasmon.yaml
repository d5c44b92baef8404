# A Drude metal's rod in a plane wave. It absorbs most at its plasmons, below 1/√2 of the plasma frequency.
physics: maxwell-hz
frequencies: {from: 0.45, to: 0.8, count: 176}
geometry:
  box: [[-0.6, -0.6], [0.6, 0.6]]
  shapes: [{group: rod, disk: {centre: [0, 0], radius: 0.15}}]
materials:
  rod: {epsilon: {base: 1, drude: [{strength: 1, frequency: 1, damping: 0.02}]}}
boundaries: {default: pml}
scattering: {direction: +x}
