mesh: {file: ../default-order/adddrop.geo, size: 0.3, order: 4}
physics: maxwell-hz
degree: 3
constants: {f0: 1/1.55, yb: 2.57, w: 0.45, kx: 6.107191, g: 7.868261}
materials:
  si: {epsilon: 2.85^2}
  oxide: {epsilon: 1.444^2}
boundaries: {default: pml}
pml: {thickness: 1}
sources:
  - field: Hz
    curve: src
    profile: "abs(y-yb) < w/2 ? cos(kx*(y-yb)) : cos(kx*w/2)*exp(-g*(abs(y-yb)-w/2))"
    signal: "exp(-((t-20)/5)^2) * sin(2*pi*f0*(t-20))"
time: {end: 500}
probes: {ring: [2.02, 0.03]}
resonances: {probe: ring, from: 1/1.65, to: 1/1.45, after: 60}
fluxes:
  in: {curve: in, direction: +x, frequencies: {from: 1/1.65, to: 1/1.45, count: 601}}
  through: {curve: through, direction: +x, frequencies: {from: 1/1.65, to: 1/1.45, count: 601}}
  drop: {curve: drop, direction: -x, frequencies: {from: 1/1.65, to: 1/1.45, count: 601}}
output: {times: [32, 100]}
