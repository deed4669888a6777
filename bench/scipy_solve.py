"""One pressure solve in PyAMG and in SciPy's CG, with their set-up but without building the matrix.

scipy_solve.py OURS.npz
"""

import sys
from typing import Any

import numpy as np
import pyamg
from scipy import sparse
from scipy.sparse.linalg import cg
from timing import milliseconds, report

ours = np.load(sys.argv[1])
fluid = ours["solid"] == 0
number = np.cumsum(fluid).reshape(fluid.shape) - 1
pairs = []
for axis in range(fluid.ndim):
    open_, index = np.moveaxis(fluid, axis, 0), np.moveaxis(number, axis, 0)
    linked = open_[:-1] & open_[1:]
    pairs.append(np.stack([index[:-1][linked], index[1:][linked]]))
low, high = np.concatenate(pairs, axis=1).astype(np.int32)
count = int(fluid.sum())
links = sparse.csr_array((np.ones(len(low)), (low, high)), shape=(count, count))
links = links + links.T
matrix = (sparse.diags_array(links.sum(axis=1)) - links).tocsr()
b = -ours["rhs"][fluid].astype(float)
b -= b.mean()
spacing = 64 / len(fluid)


def residual(x: Any) -> float:  # noqa: ANN401
    return float(np.linalg.norm(b - matrix @ x) / np.linalg.norm(b))


# The peers need not do better than Solenoid did.
our_residual = residual(ours["pressure"][fluid].astype(float) / spacing**2)
tolerance = max(our_residual, 1e-5)
single, b32 = matrix.astype(np.float32), b.astype(np.float32)
solvers = {
    "SciPy CG, float32": lambda: cg(single, b32, rtol=tolerance)[0],
    "PyAMG, smoothed aggregation": lambda: pyamg.smoothed_aggregation_solver(matrix).solve(
        b, tol=tolerance, accel="cg"
    ),
}
found: dict[str, Any] = {}
times = {
    name: milliseconds(lambda name=name: found.update({name: solvers[name]()}))  # type: ignore[misc]
    for name in solvers
}
best = min(times, key=times.__getitem__)
report(
    ms=times[best],
    solver=best,
    all=times,
    residual=residual(found[best]),
    our_residual=our_residual,
)
