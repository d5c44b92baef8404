# A conical horn in a wall, fed by a pipe, in metres and seconds. y is the radius. The summary has
# what the throat reflects, the share of the power that is radiated, and the level at two places.
physics: acoustic
unit: m
revolve: {m: 0}
frequencies: {from: 200, to: 3000, count: 141}
constants: {throat: 0.0125, mouth: 0.15, length: 0.3}
geometry:
  box: [[-0.1, 0], [length + 0.35, 0.35]]
  shapes:
    - {hole: wall, polygon: [[-1, throat], [0, throat], [length, mouth], [length, 1], [-1, 1]]}
materials: {default: {density: 1.2, speed: 343}}
boundaries: {default: pml, wall: hard}
ports:
  throat: {line: [[-0.05, 0], [-0.05, throat]], into: +x}
fluxes:
  radiated: {line: [[length, 0], [length, mouth]], direction: +x}
probes: {ahead: [length + 0.3, 0], aside: [length + 0.21, 0.21]}
