# The Purcell factor of a dipole that points at a gold sphere of 80 nm, from 10 nm away.
physics: maxwell-hz
unit: nm
revolve: {m: 0}
wavelengths: {from: 450, to: 750, count: 61}
geometry:
  box: [[-150, 0], [150, 150]]
  shapes: [{group: sphere, disk: {centre: [0, 0], radius: 40}}]
materials: {sphere: gold}
sources: [{field: Ex, point: [50, 0], signal: pulse}]
emission: true
far_field: 360
