# Eight jets at different points and in different directions, without viscosity: the 2D scene of
# Kim, "Hardware-Aware Analysis and Optimization of Stable Fluids". The paper gives the grid and
# the number of steps; the jets' places and speeds are ours.
version: 1
cells: [512, 512]
size: [512, 512]
dt: 1
steps: 686
advection: semi-lagrangian
sources:
  - {sphere: {center: [384, 278], radius: 9}, set: {density: 1, velocity: [-1.22, 0.44]}}
  - {sphere: {center: [364, 411], radius: 9}, set: {density: 1, velocity: [-0.34, -1.26]}}
  - {sphere: {center: [233, 384], radius: 9}, set: {density: 1, velocity: [-0.44, -1.22]}}
  - {sphere: {center: [100, 364], radius: 9}, set: {density: 1, velocity: [1.26, -0.34]}}
  - {sphere: {center: [127, 233], radius: 9}, set: {density: 1, velocity: [1.22, -0.44]}}
  - {sphere: {center: [147, 100], radius: 9}, set: {density: 1, velocity: [0.34, 1.26]}}
  - {sphere: {center: [278, 127], radius: 9}, set: {density: 1, velocity: [0.44, 1.22]}}
  - {sphere: {center: [411, 147], radius: 9}, set: {density: 1, velocity: [-1.26, 0.34]}}
