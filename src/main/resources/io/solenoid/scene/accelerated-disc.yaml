# A disc speeds up from rest in an ideal fluid, which resists as if it had the mass that it displaces.
version: 1
cells: [400, 384]
size: [25, 24]
dt: 0.02
steps: 25
advection: central
obstacles:
  - {sphere: {center: [12, 12], radius: 1}, acceleration: [1, 0]}
