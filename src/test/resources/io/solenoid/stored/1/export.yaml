version: 1
cells: [4, 3]
dt: 0.1
boundaries: periodic
advection: semi-lagrangian
constants: {push: 2}
force: [push, 0]
