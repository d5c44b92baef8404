# A ceramic puck on a low support in a metal box, in mm: dualcell eigs cases/puck.yaml --count 4
physics: maxwell
unit: mm
frequencies: [5 GHz]
accuracy: 1e-2
geometry:
  box: [[-10, -10, 0], [10, 10, 14]]
  shapes:
    - {group: support, disk: {centre: [0, 0], radius: 5}, z: [0, 4]}
    - {group: puck, disk: {centre: [0, 0], radius: 5}, z: [4, 9]}
materials: {support: {epsilon: 2.1}, puck: {epsilon: 36}}
