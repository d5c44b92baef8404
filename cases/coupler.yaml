# A directional coupler: two guides of silicon run side by side, and light crosses over.
physics: maxwell-ez
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 51}
constants: {w: 0.3, gap: 0.15, near: (w + gap) / 2, l: 1.5}
geometry:
  box: [[-l - 4, -2], [l + 4, 2]]
  shapes:
    - group: core
      path: {points: [[-99, 1], [-l - 2.5, 1], [-l, near], [l, near], [l + 2.5, 1], [99, 1]], width: w, bend: 4}
    - group: core
      path: {points: [[-99, -1], [-l - 2.5, -1], [-l, -near], [l, -near], [l + 2.5, -1], [99, -1]], width: w, bend: 4}
materials: {default: {index: 1.444}, core: {index: 2.85}}
boundaries: {default: pml}
ports:
  in: {line: [[-l - 3.6, 0.1], [-l - 3.6, 1.9]], into: +x}
  bar: {line: [[l + 3.6, 0.1], [l + 3.6, 1.9]], into: -x}
  cross: {line: [[l + 3.6, -1.9], [l + 3.6, -0.1]], into: -x}
