mesh: {file: disk.geo, size: 0.7}
physics: maxwell-hz
degree: 2
materials: {disk: {epsilon: 4}}
boundaries: {default: pml}
pml: {thickness: 0.8}
sources: [{field: Hz, point: [0.3, 0.1], signal: "exp(-((t - 5) / 2)^2) * sin(1.5 * (t - 5))"}]
time: {end: 10}
probes: {a: [-0.5, 0.7]}
