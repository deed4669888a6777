package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Functions;
import java.util.List;
import org.tensorflow.proto.DataType;

/**
 * The connected regions of fluid that touch no air, found with stock ops. A system with a mass has
 * none.
 *
 * @param label for each cell, the flat index of its region's first cell
 * @param share one over the region's size where it is sealed, and otherwise 0
 */
record SealedRegions(Expr label, Expr share) {
  static SealedRegions of(GraphOperator matrix) {
    Expr fluid = matrix.fluid();
    Expr count = fluid.apply("Size");
    Expr own =
        count.number(0).apply("Range", count, count.number(1)).apply("Reshape", fluid.shape());
    if (matrix.mass() != null) {
      return new SealedRegions(own, Expr.number(fluid.tf(), DataType.DT_DOUBLE, 0));
    }
    Expr label =
        Functions.loop(
                "regions",
                List.of(own, Expr.of(fluid.tf(), fluid.tf().constant(true))),
                Lists.of(matrix.dims(), axis -> links(matrix, axis)),
                state -> state.get(1),
                (state, links) -> merge(state.get(0), links, matrix.periodic()))
            .get(0);
    // A constant has a flux only where a face leads to the air.
    Expr leak =
        Expr.sum(Lists.of(matrix.dims(), a -> matrix.flux(fluid, a).abs().midpoints(a)))
            .times(fluid);
    Expr sealed = totals(leak, label).is(0).and(fluid.is(1));
    return new SealedRegions(label, totals(fluid, label).apply("Reciprocal").onlyWhere(sealed));
  }

  Expr removeMeans(Expr x) {
    return x.minus(totals(x, label).times(share).cast(x.type()));
  }

  /** The sum over each cell's region, in float64. */
  private static Expr totals(Expr x, Expr label) {
    return x.cast(DataType.DT_DOUBLE)
        .apply("UnsortedSegmentSum", label, label.apply("Size"))
        .gather(label, 0);
  }

  /** The faces that join two fluid cells. */
  private static Expr links(GraphOperator matrix, int axis) {
    Expr fluid = matrix.fluid().zeroExtended(axis, matrix.periodic().get(axis));
    Expr weight = matrix.weights().get(axis).times(fluid.lower(axis)).times(fluid.upper(axis));
    return weight.above(weight.number(0));
  }

  /**
   * One pass of connected-component labelling by hooking and pointer jumping (Shiloach and Vishkin
   * 1982). Regions of any shape merge in a few passes.
   */
  private static List<Expr> merge(Expr label, List<Expr> links, List<Boolean> periodic) {
    Expr least = label;
    for (int a = 0; a < links.size(); a++) {
      Expr around = label.extended(a, periodic.get(a));
      least = least.min(links.get(a).lower(a).select(around.trimmed(a, 0, 2), label));
      least = least.min(links.get(a).upper(a).select(around.trimmed(a, 2, 0), label));
    }
    Expr next =
        least.apply("UnsortedSegmentMin", label, label.apply("Size")).min(least.reshape(-1));
    for (int jump = 0; jump < 3; jump++) {
      next = next.gather(next, 0);
    }
    next = next.apply("Reshape", label.shape());
    return List.of(next, Functions.any(next.below(label)));
  }
}
