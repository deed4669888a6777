# A fish as dense as the water starts from rest, and swims to the left by a wave that travels from
# its head to its tail. It passes through bands of dye, which show its wake.
version: 1
constants: {amplitude: 0.16, wavelength: 1, frequency: 1, head: 2.4}
cells: [128, 64]
size: [4, 2]
dt: 0.01
time: 8
advection: quick
viscosity: 5.0e-4
boundaries: {x: periodic, y: slip}
initial: {density: "0.5 + 0.5*sin(4*pi*x)"}
obstacles:
  - airfoil: {naca: "0018", chord: 1, center: [head, 1], pivot: 0}
    deform:
      - 0
      - amplitude*(0.3 + 0.7*(x - head))*sin(2*pi*((x - head)/wavelength - frequency*t))*tanh((2*frequency*t)^2)
    free: {mass_ratio: 1}
