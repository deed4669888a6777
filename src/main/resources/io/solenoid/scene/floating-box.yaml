# A tilted box of half the water's density drops into a tank, rights itself and floats.
version: 1
fluid: liquid
cells: [96, 64]
size: [1.5, 1]
time: 5
transfer: apic
liquid:
  - box: {min: [0, 0], max: [1.5, 0.4375]}
obstacles:
  - {box: {min: [0.55, 0.58], max: [0.95, 0.76]}, angle: 0.5, free: {mass_ratio: 0.5}}
