# A column of water, twice as high as it is wide, collapses and runs up the far wall.
version: 1
fluid: liquid
cells: [200, 120]
size: [5, 3]
dt: 0.0025
time: 5
gravity: [0, -9.81]
jitter: 0.5
liquid:
  - box: {min: [0, 0], max: [1, 2]}
