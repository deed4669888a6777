# Without gravity, surface tension pulls a rectangle of water into an oscillating round drop. The
# units are metres and seconds.
version: 1
fluid: liquid
cells: [80, 64]
size: [0.01, 0.008]
time: 0.15
gravity: [0, 0]
viscosity: 1.0e-5
surface_tension: 7.3e-5
transfer: apic
liquid:
  - box: {min: [0.0025, 0.0025], max: [0.0075, 0.0055]}
