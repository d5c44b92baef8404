# An add-drop ring in silicon, seen from above with effective indices. docs/tutorial.md walks through it.
physics: maxwell-hz
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 1001}
constants: {r: 2, w: 0.45, gap: 0.12, bus: r + w + gap}
geometry:
  box: [[-r - 1.6, -bus - 1.2], [r + 1.6, bus + 1.2]]
  shapes:
    - {group: core, ring: {centre: [0, 0], radius: r, width: w}}
    - {group: core, path: {points: [[-99, bus], [99, bus]], width: w}}
    - {group: core, path: {points: [[-99, -bus], [99, -bus]], width: w}}
materials: {default: {index: 1.444}, core: {index: 2.85}}
boundaries: {default: pml}
ports:
  in: {line: [[-r - 1, bus - 1], [-r - 1, bus + 1]], into: +x}
  through: {line: [[r + 1, bus - 1], [r + 1, bus + 1]], into: -x}
  drop: {line: [[-r - 1, -bus - 1], [-r - 1, -bus + 1]], into: +x}
