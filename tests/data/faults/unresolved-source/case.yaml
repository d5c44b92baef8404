mesh: {file: ../static-field-drift/box.geo, size: 0.35}
physics: maxwell-hz
degree: 4
boundaries: {default: pml}
pml: {thickness: 0.8}
sources: [{field: Hz, point: [0.1, 0.3], signal: "exp(-((t-1)/0.25)^2)*sin(2*pi*15*(t-1))"}]
time: {end: 4}
probes: {a: [0.6, 0.3]}
