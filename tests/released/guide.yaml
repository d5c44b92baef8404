physics: maxwell-hz
frequencies: {from: 0.3, to: 0.4, count: 3}
accuracy: 0.1
geometry:
  box: [[-1.5, -1], [1.5, 1]]
  shapes:
    - {group: core, path: {points: [[-9, -0.3], [-0.5, -0.3], [0.5, 0], [9, 0]], width: 0.5, bend: 1}}
    - group: bump
      polygon: [[0.3, 0.6], [0.29, 0.678], [0.26, 0.75], [0.212, 0.812], [0.15, 0.86], [0.078, 0.89],
        [0, 0.9], [-0.078, 0.89], [-0.15, 0.86], [-0.212, 0.812], [-0.26, 0.75], [-0.29, 0.678], [-0.3, 0.6]]
materials: {core: {index: 3}, bump: {index: 2, extinction: 0.1}}
boundaries: {default: pmc, left: pml, right: pml}
ports:
  a: {line: [[-1.1, -1], [-1.1, 1]], into: +x}
  b: {line: [[1.1, -1], [1.1, 1]], into: -x}
probes: {a: [0.1, 0.05]}
