package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The positive matrix {@code K = shift mass - div(w grad)} in stock ops, for vectors that are 0
 * outside the fluid.
 *
 * @param fluid 1 in the fluid, 0 elsewhere
 * @param weights by axis, over the spacing squared, doubled at an outlet and 0 next to a solid
 * @param mass null where it is 1
 */
record GraphOperator(
    List<Boolean> periodic, float shift, Expr fluid, List<Expr> weights, @Nullable Mass mass) {
  /** The mass, and the matrix's diagonal and row sums under it. All are positive in every cell. */
  record Mass(Expr values, Expr diagonal, Expr rowSums) {}

  /** The matrix times its unit. */
  static GraphOperator of(List<Boolean> periodic, float shift, Matrix matrix, Expr fluid) {
    Flags flags = new Flags(matrix.flags(), periodic.size());
    GraphOperator plain =
        new GraphOperator(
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
                  return flags.timesAtOutlets(weight, a, 2).onlyWhere(flags.open(a));
                }),
            null);
    return matrix.mass() == null
        ? plain
        : plain.withMass(flags.fluid().select(matrix.mass(), fluid.number(1)));
  }

  private GraphOperator withMass(Expr values) {
    Expr shifted = values.times(shift);
    return new GraphOperator(
        periodic,
        shift,
        fluid,
        weights,
        new Mass(values, links().plus(shifted), shifted.minus(laplacian(fluid))));
  }

  GraphOperator withWeights(List<Expr> others) {
    return new GraphOperator(periodic, shift, fluid, others, mass);
  }

  int dims() {
    return periodic.size();
  }

  List<Expr> operands() {
    return Lists.join(
        mass == null ? List.of(fluid) : List.of(mass.values, mass.diagonal, mass.rowSums, fluid),
        weights);
  }

  /** The same matrix inside a loop, whose constants end with {@link #operands}. */
  GraphOperator inLoop(List<Expr> constants) {
    int first = constants.size() - dims();
    return new GraphOperator(
        periodic,
        shift,
        constants.get(first - 1),
        constants.subList(first, constants.size()),
        mass == null
            ? null
            : new Mass(
                constants.get(first - 4), constants.get(first - 3), constants.get(first - 2)));
  }

  Expr times(Expr x) {
    Expr laplacian = laplacian(x);
    return shift == 0
        ? laplacian.negated()
        : (mass == null ? x : x.times(mass.values)).times(shift).minus(laplacian);
  }

  private Expr laplacian(Expr x) {
    return Expr.sum(Lists.of(dims(), a -> flux(x, a).difference(a))).times(fluid);
  }

  Expr diagonal() {
    return mass == null ? links().plus(shift) : mass.diagonal;
  }

  private Expr links() {
    return Expr.sum(Lists.of(dims(), a -> weights.get(a).midpoints(a))).times(2);
  }

  /** A residual as it enters a norm: with a mass, each row is divided by its sum. */
  Expr measured(Expr r) {
    return mass == null ? r : r.over(mass.rowSums);
  }

  /** The squared norm of a residual, shaped like {@link #dot}. */
  Expr norm(Expr r) {
    Expr measured = measured(r);
    return dot(measured, measured);
  }

  Expr flux(Expr x, int axis) {
    return x.zeroExtended(axis, periodic.get(axis)).difference(axis).times(weights.get(axis));
  }

  /** For each batch entry, shaped to broadcast against a vector. */
  Expr dot(Expr a, Expr b) {
    return a.times(b).reduce("Sum", dims());
  }
}
