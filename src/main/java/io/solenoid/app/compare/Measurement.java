package io.solenoid.app.compare;

import io.solenoid.grid.Grid;
import io.solenoid.internal.cuda.Cuda;
import org.jspecify.annotations.Nullable;

/**
 * What one solver did on one grid. A figure that was not measured is NaN.
 *
 * @param millis with the matrix kept from the solve before
 * @param freshMillis with the set-up and all allocations
 * @param difference from the float64 reference, relative, in the 2-norm
 * @param device what one solve with a kept matrix asked of the CUDA device
 */
record Measurement(
    Contestant contestant,
    Grid grid,
    double millis,
    double freshMillis,
    int iterations,
    double residual,
    double difference,
    double gradientDifference,
    double matrixBytesACell,
    Cuda.@Nullable Usage device) {}
