# A clap in a room of 5 by 3.5 m with a pillar and one absorbing wall, in metres and seconds.
physics: acoustic
unit: m
frequencies: {from: 50, to: 400, count: 8}
accuracy: 1e-2
geometry:
  box: [[0, 0], [5, 3.5]]
  shapes: [{hole: pillar, disk: {centre: [3, 2], radius: 0.25}}]
materials: {default: {density: 1.2, speed: 343}}
boundaries: {default: {absorption: 0.1}, top: {absorption: 0.7}, pillar: hard}
sources: [{field: p, point: [1, 1], signal: pulse}]
probes: {listener: [4, 1.2]}
time: {end: 0.25}
output: {times: [0.02], formats: [png, wav]}
