physics: maxwell-ez
frequencies: [0.8, 1]
bloch: [1, 0]
accuracy: 0.1
geometry:
  box: [[-0.25, -0.5], [0.25, 0.5]]
  shapes:
    - {group: rod, disk: {centre: [0.22, 0], radius: 0.15}}
    - {group: film, rectangle: [[-9, -0.3], [9, -0.25]]}
materials: {rod: {epsilon: 3}, film: {epsilon: {base: 2, conductivity: 3}}}
boundaries: {left: periodic, right: periodic, top: pml, bottom: pml}
scattering: {direction: -y}
probes: {a: [0.1, 0.05]}
