# A grating coupler in 220 nm of silicon, seen from the side. |S|² of "fibre,guide" is its efficiency.
physics: maxwell-ez
unit: µm
wavelengths: {from: 1.5, to: 1.6, count: 51}
accuracy: 1e-2
geometry:
  box: [[-7.5, -2.6], [16.5, 2]]
  shapes:
    - {group: silicon, rectangle: [[-99, -99], [99, -2]]}
    - {group: silicon, rectangle: [[-99, 0], [99, 0.22]]}
    - {group: oxide, rectangle: [[0, 0.15], [0.315, 0.22]], repeat: {steps: [0.63, 0], count: 22}}
materials: {default: silica, oxide: silica, silicon: silicon}
boundaries: {default: pml}
ports:
  guide: {line: [[-2, -1], [-2, 1]], into: +x}
  fibre: {line: [[-6.5, 1.4], [15.5, 1.4]], into: -y, beam: {waist: 5.2, angle: -10}}
