# A vortex street behind a disc in a channel, at Reynolds number 200, marked by dye.
# The disc lies a little off the middle, which starts the shedding.
version: 1
cells: [256, 64]
size: [4.0, 1.0]
dt: 0.01
steps: 1200
viscosity: 0.001
boundaries:
  x-: {type: inflow, velocity: [1, 0]}
  x+: open
  y: slip
obstacles:
  - sphere: {center: [0.7, 0.51], radius: 0.1}
sources:
  - box: {min: [0.5, 0.46], max: [0.56, 0.56]}
    set: {density: 1}
