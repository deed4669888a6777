# A stirred plume among two discs and a bar: the data of the pressure-net task.
version: 1
cells: [96, 64]
size: [96, 64]
dt: 1
steps: 64
buoyancy: {density: [0, {uniform: [0.01, 0.15]}]}
noise: {speed: {uniform: [0.2, 1.2]}, scale: {log_uniform: [16, 96]}}
obstacles:
  - sphere: {center: [{uniform: [8, 88]}, {uniform: [20, 56]}], radius: {uniform: [2, 9]}}
  - sphere: {center: [{uniform: [8, 88]}, {uniform: [20, 56]}], radius: {uniform: [2, 9]}}
  - box:
      min: [{uniform: [10, 45]}, {uniform: [26, 31]}]
      max: [{uniform: [50, 85]}, {uniform: [34, 39]}]
sources:
  - sphere: {center: [{uniform: [10, 86]}, 9], radius: {uniform: [3, 7]}}
    set: {density: 1}
