# Smoke rises round a ball in a closed box. This is the 3D benchmark scene.
# With N = 64: source radius 0.08 N at height 0.15 N, obstacle radius 0.15 N, buoyancy 6e-4 N.
version: 1
cells: [64, 64, 64]
size: [64, 64, 64]
dt: 1
steps: 200
advection: semi-lagrangian
buoyancy: {density: [0, 0.0384, 0]}
obstacles:
  - sphere: {center: [32, 32, 32], radius: 9.6}
sources:
  - sphere: {center: [32, 9.6, 32], radius: 5.12}
    set: {density: 1}
