# The modes of a silicon strip in oxide, 500 nm wide and 220 nm high. Use `dualcell modes`.
physics: maxwell
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 11}
geometry:
  box: [[-2, -1.5], [2, 1.5]]
  shapes: [{group: core, rectangle: [[-0.25, -0.11], [0.25, 0.11]]}]
materials: {default: {index: 1.444}, core: {index: 3.48}}
modes: {count: 2}
