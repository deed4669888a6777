# Forced 2D turbulence at Reynolds number 1000, with the forcing of Kochkov et al. (2021).
version: 1
constants: {Re: 1000, k: 4}
cells: [256, 256]
size: [2*pi, 2*pi]
dt: 0.005
cfl: 1
time: 20
advection: quick
boundaries: periodic
viscosity: 1/Re
force: ["sin(k*y)", 0]
damping: 0.1
noise: {speed: 2, scale: pi/2}
