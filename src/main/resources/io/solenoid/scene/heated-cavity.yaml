# Natural convection of air, after de Vahl Davis 1983, in units of the side and the diffusivity.
# The buoyancy is the Rayleigh number, here 1e4, times the Prandtl number, 0.71.
version: 1
cells: [64, 64]
size: [1, 1]
cfl: 1.4
time: 0.5
advection: central
viscosity: 0.71
diffusivity: 1
buoyancy: {temperature: [0, 7100]}
boundaries:
  x-: {type: wall, temperature: 0.5}
  x+: {type: wall, temperature: -0.5}
