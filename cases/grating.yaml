# One period of a grating of silicon bars in air, which is a mirror over a wide band.
physics: maxwell-hz
unit: µm
wavelengths: {from: 1.2, to: 1.9, count: 141}
geometry:
  box: [[-0.35, -1.2], [0.35, 1.2]]
  shapes: [{group: bar, rectangle: [[-0.26, -0.23], [0.26, 0.23]]}]
materials: {bar: {index: 3.48}}
boundaries: {left: periodic, right: periodic, top: pml, bottom: pml}
scattering: {direction: -y}
