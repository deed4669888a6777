# A sheet of honey buckles and folds on the floor. The units are metres and seconds.
version: 1
fluid: liquid
cells: [96, 112]
size: [0.096, 0.112]
time: 1.2
viscosity: 0.02
transfer: apic
sources:
  - {box: {min: [0.044, 0.104], max: [0.0525, 0.112]}, set: {velocity: [0, -0.3]}}
