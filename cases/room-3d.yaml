# The low resonances of a room of 4 by 3 by 2.5 m, with a table and a ceiling that absorbs.
physics: acoustic
unit: m
frequencies: {from: 35, to: 95, count: 121}
accuracy: 1e-2
geometry:
  box: [[0, 0, 0], [4, 3, 2.5]]
  shapes: [{hole: table, rectangle: [[1.2, 1], [2.8, 1.9]], z: [0.65, 0.8]}]
materials: {default: {density: 1.2, speed: 343}}
boundaries: {default: {absorption: 0.1}, ceiling: {absorption: 0.3}, table: hard}
sources: [{field: p, point: [0.4, 0.4, 0.4], signal: pulse}]
probes: {listener: [3.5, 2.4, 1.7]}
resonances: {probe: listener, from: 35, to: 95}
output: {times: [0.08], formats: [png]}
