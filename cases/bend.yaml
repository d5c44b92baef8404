# What the silicon strip radiates in a bend of radius 1 µm. Use `dualcell modes`.
physics: maxwell
unit: µm
wavelengths: [1.55]
geometry:
  box: [[-0.9, -0.9], [0.9, 0.9]]
  shapes: [{group: core, rectangle: [[-0.25, -0.11], [0.25, 0.11]]}]
materials: {default: {index: 1.444}, core: {index: 3.48}}
modes: {count: 1, bend: 1}
symmetry: {y: pmc}
