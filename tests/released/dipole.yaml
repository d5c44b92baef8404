physics: maxwell-hz
frequencies: [0.8, 1]
accuracy: 0.1
geometry: {box: [[-0.4, 0], [0.4, 0.6]], shapes: []}
boundaries: {default: pml, bottom: pec}
sources: [{field: Ex, point: [0, 0.1], signal: pulse}]
fluxes: {up: {line: [[-0.3, 0.4], [0.3, 0.4]], direction: +y}}
probes: {a: [0.2, 0.3]}
