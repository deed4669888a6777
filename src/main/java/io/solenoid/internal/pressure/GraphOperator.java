package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.tf.Expr;
import java.util.List;

/**
 * The positive matrix {@code K = shift - div(w grad)} in stock ops, for vectors that are 0 outside
 * the fluid.
 *
 * @param fluid 1 in the fluid, 0 elsewhere
 * @param weights by axis, over the spacing squared, and 0 next to a solid
 */
record GraphOperator(List<Boolean> periodic, float shift, Expr fluid, List<Expr> weights) {
  /** The matrix times its unit. */
  static GraphOperator of(List<Boolean> periodic, float shift, Matrix matrix, Expr fluid) {
    Flags flags = new Flags(matrix.flags(), periodic.size());
    return new GraphOperator(
        periodic,
        shift,
        fluid,
        Lists.of(
            periodic.size(),
            a -> {
              Expr weight = matrix.stiffness(a).times(matrix.unit(shift)).cast(fluid.type());
              if (!matrix.weights().isEmpty()) {
                weight = weight.times(matrix.given(a, periodic.get(a)));
              }
              return weight.onlyWhere(flags.open(a));
            }));
  }

  GraphOperator withWeights(List<Expr> others) {
    return new GraphOperator(periodic, shift, fluid, others);
  }

  int dims() {
    return periodic.size();
  }

  List<Expr> operands() {
    return Lists.join(List.of(fluid), weights);
  }

  /** The same matrix inside a loop, whose constants end with {@link #operands}. */
  GraphOperator inLoop(List<Expr> constants) {
    int first = constants.size() - dims();
    return new GraphOperator(
        periodic, shift, constants.get(first - 1), constants.subList(first, constants.size()));
  }

  Expr times(Expr x) {
    Expr laplacian = Expr.sum(Lists.of(dims(), a -> flux(x, a).difference(a))).times(fluid);
    return shift == 0 ? laplacian.negated() : x.times(shift).minus(laplacian);
  }

  Expr diagonal() {
    return Expr.sum(Lists.of(dims(), a -> weights.get(a).midpoints(a))).times(2).plus(shift);
  }

  Expr flux(Expr x, int axis) {
    return x.zeroExtended(axis, periodic.get(axis)).difference(axis).times(weights.get(axis));
  }

  /** For each batch entry, shaped to broadcast against a vector. */
  Expr dot(Expr a, Expr b) {
    return a.times(b).reduce("Sum", dims());
  }
}
