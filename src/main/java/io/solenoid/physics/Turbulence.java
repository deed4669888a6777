package io.solenoid.physics;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Complex;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** The usual statistics of a turbulent flow. Each has a gradient, so it can be a loss. */
public final class Turbulence {
  private Turbulence() {}

  /** Half the integral of the squared {@link Calculus#curl} over the fluid: {@code [batch]}. */
  public static <T extends TFloating> Operand<T> enstrophy(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () -> {
          List<Expr> curl = Stencils.curl(domain.cells(), Calculus.atCentres(tf, domain, velocity));
          return overFluid(domain, Expr.sum(curl.stream().map(Expr::squared).toList()))
              .times(domain.cells().cellVolume() / 2)
              .reshape(-1)
              .operand();
        });
  }

  /**
   * Pearson's correlation of two centred fields over the fluid: {@code [batch]}. It is 0 if one of
   * them is uniform.
   */
  public static <T extends TFloating> Operand<T> correlation(
      Ops tf, Domain domain, Operand<T> first, Operand<T> second) {
    return domain.field(
        tf,
        () -> {
          Expr a = deviation(domain, domain.cells().read(tf, "first field", first));
          Expr b = deviation(domain, domain.cells().read(tf, "second field", second));
          return overFluid(domain, normalised(domain, a).times(normalised(domain, b)))
              .reshape(-1)
              .operand();
        });
  }

  private static Expr deviation(Domain domain, Expr field) {
    // From one of its own values first, so that a uniform field gives exactly 0.
    Expr shifted =
        field.minus(
            field.withoutInfluence().reduce("Max", domain.grid().dims()).withoutInfluence());
    Expr count = overFluid(domain, field.zeros().plus(1)).max(field.number(1));
    return shifted.minus(overFluid(domain, shifted).over(count));
  }

  private static Expr normalised(Domain domain, Expr field) {
    Expr squares = overFluid(domain, field.squared());
    return field.over(squares.is(0).select(field.number(1), squares).sqrt());
  }

  private static Expr overFluid(Domain domain, Expr field) {
    return field
        .onlyWhere(domain.masks().solid(field.tf()).not())
        .reduce("Sum", 1)
        .reduce("Sum", domain.grid().dims());
  }

  /**
   * The kinetic energy of a unit of volume in each shell of wavenumbers: {@code [batch, shells]}.
   * Shell n holds those nearest to {@code 2 pi n / L}, where L is the domain's longest side, so the
   * shells add up to the mean energy.
   *
   * @throws IllegalArgumentException unless every side is periodic
   */
  public static <T extends TFloating> Operand<T> energySpectrum(
      Ops tf, Domain domain, Velocity<T> velocity) {
    Lattice cells = domain.cells();
    Grid grid = domain.grid();
    if (!IntStream.range(0, grid.dims()).allMatch(cells::isPeriodic)) {
      throw new IllegalArgumentException(
          "An energy spectrum needs periodic boundaries on every side.");
    }
    FieldFactory factory = domain.factory(Scopes.under(tf, "spectrum"), velocity.get(0));
    List<Expr> faces = cells.read(factory.tf(), "velocity", velocity);
    Expr power =
        Expr.sum(Lists.of(grid.dims(), a -> power(grid, cells.faces(a).distinct(faces.get(a)))));
    double longest = IntStream.range(0, grid.dims()).mapToDouble(grid::size).max().orElseThrow();
    Expr shell =
        Expr.sum(
                Lists.of(
                    grid.dims(),
                    a ->
                        factory
                            .precise()
                            .along(
                                a,
                                grid.cells(a),
                                i ->
                                    Math.pow(
                                        Math.min(i, grid.cells(a) - i) * longest / grid.size(a),
                                        2))))
            .sqrt()
            .plus(0.5)
            .floor();
    double outermost =
        Math.sqrt(
            IntStream.range(0, grid.dims())
                .mapToDouble(
                    a -> Math.pow(Math.floorDiv(grid.cells(a), 2) * longest / grid.size(a), 2))
                .sum());
    Expr shells = Expr.of(factory.tf(), factory.tf().constant((int) (outermost + 0.5) + 1));
    return transposed(
            transposed(power.reshape(-1, grid.cellCount()))
                .summedAt(shell.cast(DataType.DT_INT32).reshape(-1), shells))
        .times(0.5)
        .operand();
  }

  /** The squared moduli of a field's Fourier coefficients, which add up to its mean square. */
  private static Expr power(Grid grid, Expr field) {
    return Complex.of(field.times(1.0 / (double) grid.cellCount()))
        .transformed(grid.dims(), false)
        .power();
  }

  private static Expr transposed(Expr matrix) {
    return matrix.apply("Transpose", Expr.of(matrix.tf(), matrix.tf().constant(new int[] {1, 0})));
  }
}
