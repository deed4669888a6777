# Case 2D-1 of Schaefer and Turek 1996: steady flow round a cylinder at Reynolds number 20.
version: 1
cells: [660, 123]
size: [2.2, 0.41]
dt: 0.002
time: 8
advection: central
viscosity: 0.001
boundaries:
  x-: {type: inflow, velocity: [0.2, 0], profile: parabolic}
  x+: open
obstacles:
  - sphere: {center: [0.2, 0.2], radius: 0.05}
