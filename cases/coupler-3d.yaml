# A directional coupler of two silicon strips in oxide, with their true height.
physics: maxwell
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 51}
constants: {w: 0.5, gap: 0.15, near: (w + gap) / 2, far: 0.9, l: 3}
geometry:
  box: [[-l - 4.5, -1.8, -0.7], [l + 4.5, 1.8, 0.7]]
  shapes:
    - group: core
      path: {points: [[-99, far], [-l - 3, far], [-l, near], [l, near], [l + 3, far], [99, far]], width: w, bend: 6}
      z: [-0.11, 0.11]
    - group: core
      path: {points: [[-99, -far], [-l - 3, -far], [-l, -near], [l, -near], [l + 3, -far], [99, -far]], width: w, bend: 6}
      z: [-0.11, 0.11]
materials: {default: {index: 1.444}, core: {index: 3.48}}
boundaries: {default: pml}
symmetry: {z: pmc}
ports:
  in: {line: [[-l - 4.1, 0], [-l - 4.1, 1.8]], into: +x}
  bar: {line: [[l + 4.1, 0], [l + 4.1, 1.8]], into: -x}
  cross: {line: [[l + 4.1, -1.8], [l + 4.1, 0]], into: -x}
