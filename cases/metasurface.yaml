# One cell of a metasurface: a silicon disk on glass, lit from the air.
physics: maxwell
unit: µm
wavelengths: {from: 1.2, to: 1.7, count: 101}
geometry:
  box: [[-0.4, -0.4, -0.4], [0.4, 0.4, 0.62]]
  shapes:
    - {group: glass, z: [-9, 0]}
    - {group: disk, disk: {centre: [0, 0], radius: 0.26}, z: [0, 0.22]}
materials: {glass: {index: 1.444}, disk: {index: 3.48}}
boundaries: {default: periodic}
scattering: {direction: -z, polarisation: x}
symmetry: {x: pec, y: pmc} # These mirrors suit the polarisation x, and save three quarters.
