# Flow between two walls under a steady force. It tends to u = 4 y (1 - y).
version: 1
cells: [8, 32]
size: [1, 1]
cfl: 0.8
time: 20
advection: central
viscosity: 0.1
force: [0.8, 0]
boundaries: {x: periodic}
