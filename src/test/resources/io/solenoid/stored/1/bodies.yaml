version: 1
cells: [12, 10]
dt: 0.05
steps: 4
advection: central
viscosity: 0.01
gravity: [0, -2]
obstacles:
  - sphere: {center: [6, 5], radius: 2.5}
    velocity: [0.5, 0]
    spin: 0.5
    free: {mass_ratio: 2, spring: 1}
