# Smoke rises round a disc in a closed box. This is the 2D benchmark scene.
# With N = 256: source radius 0.08 N at height 0.15 N, obstacle radius 0.15 N, buoyancy 6e-4 N.
version: 1
cells: [256, 256]
size: [256, 256]
dt: 1
steps: 300
advection: semi-lagrangian
buoyancy: {density: [0, 0.1536]}
obstacles:
  - sphere: {center: [128, 128], radius: 38.4}
sources:
  - sphere: {center: [128, 38.4], radius: 20.48}
    set: {density: 1}
