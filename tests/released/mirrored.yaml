physics: maxwell-hz
wavelengths: [1.3, 1.8]
accuracy: 0.1
geometry:
  box: [[-1, -1], [1, 1]]
  shapes:
    - {group: core, rectangle: [[-9, -0.2], [9, 0.2]]}
    - {group: plug, disk: {centre: [0, 0], radius: 0.15}}
materials: {default: {index: 1.444}, core: {index: 2.85}, plug: {epsilon: {base: 4, conductivity: 2}}}
boundaries: {default: pml}
symmetry: {y: pec}
ports:
  a: {line: [[-0.6, -0.9], [-0.6, 0.9]], into: +x}
  b: {line: [[0.6, -0.9], [0.6, 0.9]], into: -x}
probes: {a: [0.3, -0.1]}
time: {end: 45}
