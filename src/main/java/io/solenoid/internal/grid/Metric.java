package io.solenoid.internal.grid;

import io.solenoid.grid.Side;
import io.solenoid.internal.tf.Expr;
import java.util.stream.IntStream;

/**
 * The lengths, areas and volumes of a lattice. Every stencil takes its geometry from here, and none
 * from the grid's spacing. On a uniform grid each factor is one number.
 *
 * <p>A sample stands for a control volume. A link joins two neighbouring samples along an axis, and
 * crosses the face that their volumes share.
 */
public record Metric(Lattice lattice) {
  /** Values on the links along an axis, over the distance between their two samples. */
  public Expr overDistance(Expr onLinks, int axis) {
    return onLinks.times(1 / lattice.grid().spacing(axis));
  }

  /** The same values times that distance. */
  public Expr timesDistance(Expr onLinks, int axis) {
    return onLinks.times(lattice.grid().spacing(axis));
  }

  /** Values on the samples, times the area of their faces across an axis and over their volume. */
  public Expr timesAreaOverVolume(Expr onSamples, int axis) {
    return onSamples.times(1 / lattice.grid().spacing(axis));
  }

  /** The same for the one layer of samples that lies next to a side. */
  public Expr timesAreaOverVolume(Expr onLayer, Side side) {
    return timesAreaOverVolume(onLayer, side.axis().index());
  }

  /** Values on the samples, times their volumes. */
  public Expr timesVolume(Expr onSamples) {
    return onSamples.times(lattice.cellVolume());
  }

  /** Values on the samples, times the side of a cube of their volume. */
  public Expr timesMeanLength(Expr onSamples) {
    return onSamples.times(Math.pow(lattice.cellVolume(), 1.0 / lattice.dims()));
  }

  /** The derivative along an axis, on the links between these samples. */
  public Expr gradient(Expr samples, int axis) {
    return overDistance(samples.difference(axis), axis);
  }

  /** What these fluxes across an axis carry out of each control volume, for a unit of volume. */
  public Expr divergence(Expr fluxes, int axis) {
    return timesAreaOverVolume(fluxes.difference(axis), axis);
  }

  /** The second derivative along an axis, of samples that have a ghost at each end. */
  public Expr secondDerivative(Expr padded, int axis) {
    return divergence(gradient(padded, axis), axis);
  }

  /** A bound on the eigenvalues of the Laplacian: {@code 4 sum(1 / h^2)}. */
  public double largestEigenvalue() {
    return IntStream.range(0, lattice.dims())
        .mapToDouble(a -> 4 / Math.pow(lattice.grid().spacing(a), 2))
        .sum();
  }
}
