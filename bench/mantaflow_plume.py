"""Times the plume in mantaflow, and prints one line of JSON.

manta bench/mantaflow_plume.py CELLS DIMS
"""

import json
import sys
import time

import manta as m

N, DIMS = int(sys.argv[1]), int(sys.argv[2])
TOLERANCE = 1e-5
FIRST_TIMED = 20
TIMED = 40
MULTIGRID_KEPT = 3  # its fastest preconditioner where no obstacle moves

# Its walls take one cell on each side.
size = m.vec3(N + 2, N + 2, N + 2 if DIMS == 3 else 1)
solver = m.Solver(name="plume", gridSize=size, dim=DIMS)
solver.timestep = 1
flags, velocity = solver.create(m.FlagGrid), solver.create(m.MACGrid)
density, pressure, rhs = (solver.create(m.RealGrid) for _ in range(3))
flags.initDomain(boundaryWidth=0)
flags.fillGrid()
middle = size * 0.5
m.Sphere(parent=solver, center=middle, radius=0.15 * N).applyToGrid(grid=flags, value=2)
source = m.Sphere(parent=solver, center=m.vec3(middle.x, 1 + 0.15 * N, middle.z), radius=0.08 * N)


def step() -> None:
    m.advectSemiLagrange(flags=flags, vel=velocity, grid=density, order=1)
    source.applyToGrid(grid=density, value=1)
    m.advectSemiLagrange(flags=flags, vel=velocity, grid=velocity, order=1)
    # It takes gravity in lengths of the longest side.
    m.addBuoyancy(density=density, vel=velocity, gravity=(0, -6e-4 * N / size.x, 0), flags=flags)
    m.setWallBcs(flags=flags, vel=velocity)
    m.computePressureRhs(rhs, velocity, pressure, flags)
    # With useL2Norm it compares the residual's square with the accuracy.
    accuracy = (TOLERANCE * rhs.getL2()) ** 2
    m.solvePressureSystem(
        rhs,
        velocity,
        pressure,
        flags,
        cgAccuracy=accuracy,
        useL2Norm=True,
        preconditioner=MULTIGRID_KEPT,
        zeroPressureFixing=True,
    )
    m.correctVelocity(velocity, pressure, flags)
    solver.step()


m.setDebugLevel(0)
for _ in range(FIRST_TIMED):
    step()
start = time.perf_counter()
for _ in range(TIMED):
    step()
milliseconds = 1e3 * (time.perf_counter() - start) / TIMED
print(json.dumps({"ms": milliseconds, "kinetic_energy": velocity.getL2() ** 2 / 2}))
