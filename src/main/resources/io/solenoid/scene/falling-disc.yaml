# A heavy disc sinks through a viscous fluid at a Reynolds number of about 200, until its wake
# turns unstable and it lands on the floor. Smoke marks the layers that it passes.
version: 1
cells: [96, 288]
size: [1, 3]
cfl: 1
dt: 0.01
time: 3
advection: quick
viscosity: 8.0e-4
gravity: [0, -9.81]
initial: {density: "0.5 + 0.5*sin(4*pi*y)"}
obstacles:
  - {sphere: {center: [0.45, 2.8], radius: 0.08}, free: {mass_ratio: 1.6}}
