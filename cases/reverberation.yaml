# The T30 of a small room with plastered walls and a curtain, from a catalogue's shares by octave.
physics: acoustic
unit: m
frequencies: {from: 88, to: 710, count: 101}
accuracy: 1e-2
geometry:
  box: [[0, 0], [5, 3.5]]
  shapes: [{hole: pillar, disk: {centre: [3, 2], radius: 0.25}}]
materials: {default: air}
boundaries:
  default: {absorption: {125: 0.14, 250: 0.1, 500: 0.06}}
  top: {absorption: {125: 0.14, 250: 0.35, 500: 0.55}}
sources: [{field: p, point: [1, 1], signal: pulse}]
probes: {near: [2, 1.3], far: [4, 2.8]}
reverberation: true
