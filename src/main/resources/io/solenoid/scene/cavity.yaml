# The lid-driven cavity of Ghia, Ghia and Shin 1982. The Reynolds number is 1 / viscosity.
version: 1
cells: [128, 128]
size: [1, 1]
cfl: 1.4
time: 60
advection: central
viscosity: 0.001
boundaries:
  y+: {type: wall, velocity: [1, 0]}
