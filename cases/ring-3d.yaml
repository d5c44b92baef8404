# A resonance of a silicon ring with its true height, and its Q. Use `dualcell eigs --count 1`.
physics: maxwell
unit: µm
wavelengths: [1.55]
constants: {radius: 1.5}
revolve: {m: 15}
geometry:
  box: [[-1, radius - 1], [1, radius + 1]]
  shapes: [{group: ring, rectangle: [[-0.11, radius - 0.25], [0.11, radius + 0.25]]}]
materials: {default: {index: 1.444}, ring: {index: 3.48}}
boundaries: {default: pml}
