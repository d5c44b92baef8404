# A straight silicon strip in oxide, 500 nm wide and 220 nm high, between two ports.
physics: maxwell
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 11}
geometry:
  box: [[-1, -1, -0.7], [1, 1, 0.7]]
  shapes: [{group: core, rectangle: [[-9, -0.25], [9, 0.25]], z: [-0.11, 0.11]}]
materials: {default: {index: 1.444}, core: {index: 3.48}}
boundaries: {default: pml}
symmetry: {y: pec, z: pmc} # those of the TE mode
ports:
  a: {line: [[-0.7, -1], [-0.7, 1]], into: +x}
  b: {line: [[0.7, -1], [0.7, 1]], into: -x}
