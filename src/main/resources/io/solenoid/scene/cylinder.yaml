# Case 2D-2 of Schaefer and Turek 1996: a cylinder sheds vortices at Reynolds number 100.
version: 1
cells: [660, 123]
size: [2.2, 0.41]
dt: 0.0008
time: 7
advection: central
viscosity: 0.001
boundaries:
  x-: {type: inflow, velocity: [1, 0], profile: parabolic}
  x+: open
obstacles:
  - sphere: {center: [0.2, 0.2], radius: 0.05}
