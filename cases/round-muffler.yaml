# A round expansion chamber in a pipe of air, in metres and seconds. y is the radius, and the axis is
# at y = 0. The summary has its transmission loss.
physics: acoustic
unit: m
revolve: {m: 0}
frequencies: {from: 100, to: 1500, count: 141}
geometry:
  box: [[-0.3, 0], [0.6, 0.1]]
  shapes:
    - {hole: wall, rectangle: [[-1, 0.02], [0, 1]]}
    - {hole: wall, rectangle: [[0.3, 0.02], [1, 1]]}
materials: {default: {density: 1.2, speed: 343}}
boundaries: {default: hard, left: pml, right: pml}
ports:
  in: {line: [[-0.2, 0], [-0.2, 0.02]], into: +x}
  out: {line: [[0.5, 0], [0.5, 0.02]], into: -x}
