# An add-drop ring of silicon in oxide, 220 nm high. The mirror at mid-height keeps the TE mode.
physics: maxwell
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 1001}
constants: {r: 2, w: 0.45, gap: 0.1, bus: r + w + gap}
geometry:
  box: [[-r - 1, -bus - 0.9, -0.7], [r + 1, bus + 0.9, 0.7]]
  shapes:
    - {group: core, ring: {centre: [0, 0], radius: r, width: w}, z: [-0.11, 0.11]}
    - {group: core, path: {points: [[-99, bus], [99, bus]], width: w}, z: [-0.11, 0.11]}
    - {group: core, path: {points: [[-99, -bus], [99, -bus]], width: w}, z: [-0.11, 0.11]}
materials: {default: {index: 1.444}, core: {index: 3.48}}
boundaries: {default: pml}
symmetry: {z: pmc}
ports:
  in: {line: [[-r - 0.6, bus - 0.9], [-r - 0.6, bus + 0.9]], into: +x}
  through: {line: [[r + 0.6, bus - 0.9], [r + 0.6, bus + 0.9]], into: -x}
  drop: {line: [[-r - 0.6, -bus - 0.9], [-r - 0.6, -bus + 0.9]], into: +x}
