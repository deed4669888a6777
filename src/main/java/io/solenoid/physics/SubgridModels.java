package io.solenoid.physics;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Strain;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.BiFunction;
import org.tensorflow.types.family.TFloating;

/**
 * The built-in eddy viscosities, each {@code (c h)^2} times a rate that follows from the velocity
 * gradient.
 */
final class SubgridModels {
  /** Keeps the square roots differentiable in a fluid at rest. */
  private static final double TINY = 1e-20;

  private SubgridModels() {}

  static <T extends TFloating> EddyViscosity<T> of(
      Value constant, BiFunction<Strain, Integer, Expr> rate) {
    Quantity c =
        constant
            .quantity()
            .requireNotNegative(
                "constant of the subgrid model", Quantity.Varying.IN_SPACE_AND_TIME);
    return (tf, domain, velocity) -> {
      FieldFactory factory = domain.factory(Scopes.under(tf, "subgrid"), velocity.get(0));
      Lattice cells = domain.cells();
      Strain strain =
          new Strain(factory, domain.sides(), cells.read(factory.tf(), "velocity", velocity));
      Expr length = cells.metric().timesMeanLength(domain.in(factory).number(c, cells));
      return rate.apply(strain, cells.dims()).times(length.squared()).operand();
    };
  }

  static Expr smagorinsky(Strain strain, int unusedDims) {
    return strain.squared().times(2).plus(TINY).sqrt();
  }

  /**
   * {@code (D:D)^(3/2) / ((S:S)^(5/2) + (D:D)^(5/4))}, where D is the traceless symmetric part of
   * the gradient's square. The gradient is divided by its norm first, so that no power overflows.
   */
  static Expr wale(Strain strain, int dims) {
    List<Expr> slopes = Lists.of(dims * dims, i -> strain.centred(i / dims, i % dims));
    Expr norm = sumOfSquares(slopes).plus(TINY).sqrt();
    List<Expr> g = slopes.stream().map(slope -> slope.over(norm)).toList();
    List<Expr> square =
        Lists.of(
            dims * dims,
            i ->
                Expr.sum(
                    Lists.of(
                        dims, k -> g.get(i - i % dims + k).times(g.get(k * dims + i % dims)))));
    Expr third = Expr.sum(Lists.of(dims, a -> square.get(a * dims + a))).times(1.0 / 3);
    List<Expr> symmetric = symmetric(square, dims);
    // In 2D the tensor still has a third entry on its diagonal.
    Expr d =
        sumOfSquares(
                Lists.of(
                    dims * dims,
                    i -> i % (dims + 1) == 0 ? symmetric.get(i).minus(third) : symmetric.get(i)))
            .plus(third.squared().times(3 - dims))
            .plus(TINY);
    Expr s = sumOfSquares(symmetric(g, dims)).plus(TINY);
    return norm.times(d.times(d.sqrt()))
        .over(s.squared().times(s.sqrt()).plus(d.times(d.sqrt().sqrt())).plus(1e-12));
  }

  private static List<Expr> symmetric(List<Expr> tensor, int dims) {
    return Lists.of(
        dims * dims, i -> tensor.get(i).plus(tensor.get(i % dims * dims + i / dims)).times(0.5));
  }

  private static Expr sumOfSquares(List<Expr> entries) {
    return Expr.sum(entries.stream().map(Expr::squared).toList());
  }
}
