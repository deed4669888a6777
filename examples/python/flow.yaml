# A closed box whose drag is an input of the exported step.
constants: {drag: 0}
cells: [32, 24]
dt: 0.1
viscosity: 0.5
damping: drag
