"""Times the dam-break scene in mantaflow. Run it with mantaflow's own program:

    manta bench/mantaflow_dam_break.py

It prints one line of JSON. This is mantaflow's plain FLIP, which does less than Solenoid's step: it
has no ghost-fluid weights, and no solve that keeps the volume.
"""

import json
import time

import manta as m

CELLS = (240, 80, 40)
LIQUID = (41, 61, 40)
SPACING = 1.25
DT = 0.025
TOLERANCE = 1e-5
FIRST_TIMED = 20
TIMED = 40
CHOLESKY, MULTIGRID, MIDPOINT = 1, 2, 1  # its numbers for two preconditioners and an integrator


def run(preconditioner: int) -> dict[str, float]:
    # Its walls take one cell on each side.
    size = m.vec3(*(n + 2 for n in CELLS))
    solver = m.Solver(name="dam", gridSize=size, dim=3)
    solver.timestep = DT
    flags = solver.create(m.FlagGrid)
    velocity, before = solver.create(m.MACGrid), solver.create(m.MACGrid)
    pressure, rhs = solver.create(m.RealGrid), solver.create(m.RealGrid)
    weight = solver.create(m.VecGrid)
    particles = solver.create(m.BasicParticleSystem)
    carried = particles.create(m.PdataVec3)
    flags.initDomain(boundaryWidth=0)
    column = m.Box(parent=solver, p0=m.vec3(0, 0, 0), p1=m.vec3(*(n + 1 for n in LIQUID)))
    flags.updateFromLevelset(column.computeLevelset())
    m.sampleFlagsWithParticles(flags=flags, parts=particles, discretization=2, randomness=0.5)

    def step() -> None:
        m.mapPartsToMAC(flags, velocity, before, particles, carried, weight=weight)
        m.extrapolateMACFromWeight(vel=velocity, distance=1, weight=weight)
        m.markFluidCells(parts=particles, flags=flags)
        # It takes gravity in lengths of the longest side.
        m.addGravity(flags=flags, vel=velocity, gravity=(0, -9.81 / SPACING / size.x, 0))
        m.setWallBcs(flags=flags, vel=velocity)
        m.computePressureRhs(rhs, velocity, pressure, flags)
        # With useL2Norm it compares the residual's square with the accuracy.
        m.solvePressureSystem(
            rhs,
            velocity,
            pressure,
            flags,
            cgAccuracy=(TOLERANCE * rhs.getL2()) ** 2,
            useL2Norm=True,
            preconditioner=preconditioner,
        )
        m.correctVelocity(velocity, pressure, flags)
        m.extrapolateMACSimple(flags=flags, vel=velocity, distance=2)
        m.flipVelocityUpdate(flags, velocity, before, particles, carried, flipRatio=0.99)
        particles.advectInGrid(flags, velocity, integrationMode=MIDPOINT, deleteInObstacle=False)
        solver.step()

    for _ in range(FIRST_TIMED):
        step()
    start = time.perf_counter()
    for _ in range(TIMED):
        step()
    milliseconds = 1e3 * (time.perf_counter() - start) / TIMED
    return {
        "ms": milliseconds,
        "particles": particles.pySize(),
        "kinetic_energy": carried.sumSquare() * SPACING**5 / 16,
    }


m.setDebugLevel(0)
runs = {"cholesky": run(CHOLESKY), "multigrid": run(MULTIGRID)}
best = min(runs, key=lambda name: runs[name]["ms"])
print(json.dumps({"preconditioner": best, **runs[best]}))
