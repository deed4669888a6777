# The Taylor-Green vortex, which keeps its form and decays as exp(-2 viscosity t).
version: 1
cells: [64, 48]
size: [6.283185307179586, 6.283185307179586]
dt: 0.0125
time: 1
advection: central
viscosity: 0.05
boundaries: periodic
initial: {taylor_green: 1}
