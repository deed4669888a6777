# Wakes at Reynolds numbers from 100 to 1600: the data of the wake-corrector task. The proportions,
# the time step and the scheme follow Um et al. 2020, "Solver-in-the-Loop". Noise starts the shedding.
version: 1
cells: [256, 128]
size: [64, 32]
dt: 0.32
steps: 800
advection: semi-lagrangian
viscosity: {log_uniform: [0.004, 0.064]}
noise: {speed: 0.3, scale: 24}
boundaries:
  x-: {type: inflow, velocity: [1, 0]}
  x+: open
  y: slip
obstacles:
  - sphere: {center: [16, 16], radius: 3.2}
