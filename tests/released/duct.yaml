physics: acoustic
frequencies: {from: 500, to: 2000, count: 4}
accuracy: 0.03
geometry:
  box: [[-0.15, 0], [0.15, 0.1]]
  shapes: [{hole: wall, rectangle: [[-0.02, -1], [0.02, 0.05]]}]
materials: {default: {density: 1.2, speed: 343}}
boundaries: {default: hard, left: matched, right: matched}
ports:
  a: {line: [[-0.1, 0], [-0.1, 0.1]], into: +x}
  b: {line: [[0.1, 0], [0.1, 0.1]], into: -x}
excite: all
probes: {a: [0.05, 0.03]}
