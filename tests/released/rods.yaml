physics: maxwell-ez
frequencies: [0.3, 0.4]
accuracy: 0.1
geometry:
  box: [[-1, -1], [1, 1]]
  shapes:
    - {group: rod, disk: {centre: [0, 0.3], radius: 0.25}}
    - {group: lens, disk: {centre: [0, -0.25], radius: 0.25}}
materials: {rod: {epsilon: 4}, lens: {epsilon: 2 + x}}
scattering: {direction: +x}
probes: {a: [0.1, 0.05]}
