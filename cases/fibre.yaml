# The fundamental mode of a single-mode fibre, polarised along x. Use `dualcell modes`.
physics: maxwell
unit: µm
wavelengths: [1.55]
geometry:
  box: [[-15, -15], [15, 15]]
  shapes: [{group: core, disk: {centre: [0, 0], radius: 4.1}}]
materials: {default: {index: 1.4447}, core: {index: 1.4504}}
modes: {count: 1}
symmetry: {x: pec, y: pmc}
