# A ball of water falls into a pool.
version: 1
fluid: liquid
cells: [72, 64, 60]
size: [1.125, 1, 0.9375]
dt: 0.003
time: 1.2
gravity: [0, -9.81, 0]
jitter: 0.5
liquid:
  - box: {min: [0, 0, 0], max: [1.125, 0.25, 0.9375]}
  - sphere: {center: [0.5625, 0.75, 0.46875], radius: 0.12}
