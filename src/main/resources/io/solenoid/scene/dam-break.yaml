# A column of water collapses in a long tank. This is the liquid's benchmark scene:
# 41 x 61 x 40 cells of liquid with 8 particles each, 800,320 in all.
version: 1
fluid: liquid
cells: [240, 80, 40]
size: [300, 100, 50]
dt: 0.025
steps: 800
gravity: [0, -9.81, 0]
transfer: {type: flip, pic: 0.01}
jitter: 1
liquid:
  - box: {min: [0, 0, 0], max: [51.25, 76.25, 50]}
