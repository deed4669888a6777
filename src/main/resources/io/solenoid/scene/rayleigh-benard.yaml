# Convection between a hot floor and a cold ceiling, in units of the free-fall time.
version: 1
constants: {Ra: 1.0e+6, Pr: 0.71}
cells: [256, 96]
size: [3, 1]
dt: 0.02
cfl: 1
time: 40
advection: van-leer
viscosity: sqrt(Pr/Ra)
diffusivity: 1/sqrt(Pr*Ra)
buoyancy: {temperature: [0, 1]}
boundaries:
  x: periodic
  y-: {type: wall, temperature: 1}
  y+: {type: wall, temperature: 0}
initial: {temperature: 1 - y}
noise: {speed: 0.01, scale: 0.5}
