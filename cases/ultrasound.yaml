# An array of 16 elements focuses into tissue, 15 mm deep and 3 mm to the side.
physics: acoustic
unit: m
constants: {mm: 1e-3}
frequencies: {from: 0.8 MHz, to: 1.2 MHz, count: 5}
accuracy: 1e-2
geometry: {box: [[-9*mm, 0], [9*mm, 22*mm]]}
materials: {default: {density: 1050, speed: 1540, attenuation: 0.5}}
boundaries: {default: pml, bottom: hard}
sources:
  - field: p
    line: [[-5.95*mm, 0], [-5.3*mm, 0]]
    signal: pulse
    repeat: {steps: [0.75*mm, 0], count: 16}
    focus: [3*mm, 15*mm]
probes: {focus: [3*mm, 15*mm], beside: [-3*mm, 15*mm]}
maps: {frequencies: [1 MHz], show: magnitude}
