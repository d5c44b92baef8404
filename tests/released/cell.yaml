physics: maxwell
frequencies: [0.2, 0.5]
bloch: [0.3, 0.2]
degree: 1
accuracy: 0.1
mesh: {size: 1, z_size: 0.4, z_degree: 2}
geometry:
  box: [[0, 0, -0.3], [1, 0.8, 0.6]]
  shapes:
    - {group: metal, z: [-0.1, 0]}
    - {hole: post, rectangle: [[0, 0], [0.5, 0.8]], z: [0, 0.2]}
materials: {metal: {epsilon: {base: 2, drude: [{strength: 1, frequency: 0.5, damping: 0.2}]}}}
boundaries: {default: periodic, floor: matched}
pml: {thickness: 1, layers: 2}
scattering: {direction: -z, polarisation: 30}
probes: {a: [0.7, 0.3, 0.4]}
time: {end: 30}
