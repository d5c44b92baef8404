# A click in air, scattered by a hard cylinder. Everything is in SI units.
mesh: {file: ../meshes/cylinder.geo, size: 0.06, order: 4}
physics: acoustic
degree: 4
constants: {pitch: 1500, delay: 1.2e-3, width: 0.3e-3}
materials:
  default: {density: 1.204, speed: 343}
boundaries: {outline: pml, cylinder: hard}
pml: {thickness: 0.3}
sources:
  - field: p # volume injected, in m³/s for each metre along the cylinder
    point: [-0.3, 0]
    signal: "1e-3 * exp(-((t - delay) / width)^2) * sin(2*pi*pitch*(t - delay))"
time: {end: 10e-3}
probes: {behind: [0.3, 0], beside: [0, 0.3]}
fluxes:
  radiated: {curve: outline, direction: outward, frequencies: {from: 500, to: 2500, count: 41}}
output: {times: [1.6e-3, 2.2e-3, 2.8e-3], compact: true}
