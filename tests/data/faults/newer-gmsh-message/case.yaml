mesh: saveall.msh
physics: maxwell-hz
degree: 3
output: {formats: []}
