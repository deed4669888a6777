package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import java.util.ArrayList;
import java.util.List;
import org.tensorflow.proto.DataType;

/**
 * The {@code jacobi} and {@code mehrstellen} solvers as unrolled stock ops, which TensorFlow
 * differentiates sweep by sweep. This is the definition of the native sweeps.
 *
 * <p>The Mehrstellen matrix is the usual one minus, at each corner between four cells, their mixed
 * difference. So it stays symmetric and positive next to any obstacle.
 */
final class GraphRelaxation {
  /** Stands for the weight of a face that touches no fluid, and so limits no corner. */
  private static final double UNLIMITED = 1e30;

  /** The weights of the corners between two axes. */
  private record Corners(int a, int b, Expr weights) {}

  private final Lattice cells;
  private final Flags flags;
  private final GraphOperator standard;
  private final List<Corners> corners = new ArrayList<>();

  private GraphRelaxation(Solve solve, Matrix matrix, Expr fluid) {
    cells = solve.cells();
    flags = new Flags(matrix.flags(), cells.dims());
    GraphOperator all = GraphOperator.of(cells.periodic(), solve.shift(), matrix, fluid);
    // A cell is not its own neighbour.
    standard =
        all.withWeights(
            Lists.of(
                cells.dims(),
                a ->
                    all.weights()
                        .get(a)
                        .times(cells.isPeriodic(a) && cells.count(a) == 1 ? 0 : 1)));
    for (int a = 0;
        a < cells.dims() && solve.plan().method() == SharedConstants.Method.MEHRSTELLEN;
        a++) {
      for (int b = 0; b < a; b++) {
        Expr least = leastAround(a, b).min(leastAround(b, a));
        double scale =
            (Math.pow(cells.grid().spacing(a), -2) + Math.pow(cells.grid().spacing(b), -2)) / 12;
        corners.add(
            new Corners(a, b, least.onlyWhere(least.below(least.number(UNLIMITED))).times(scale)));
      }
    }
  }

  /** Returns the pressure, the iterations and the residual. */
  static List<Expr> solve(Solve solve, Expr rhs, Matrix matrix) {
    Expr fluid =
        new Flags(matrix.flags(), solve.cells().dims())
            .fluid()
            .broadcastLike(rhs.discreteChoice())
            .discreteChoice();
    GraphRelaxation sweeps = new GraphRelaxation(solve, matrix, fluid.cast(rhs.type()));
    GraphOperator standard = sweeps.standard;
    SealedRegions found =
        SealedRegions.of(
            standard.withWeights(standard.weights().stream().map(Expr::discreteChoice).toList()));
    SealedRegions sealed =
        new SealedRegions(found.label().discreteChoice(), found.share().discreteChoice());
    Expr b = sealed.removeMeans(rhs.onlyWhere(fluid).negated());
    Expr x = sealed.removeMeans(sweeps.run(b, solve.plan().limit()));

    Expr left = b.minus(standard.times(x)).diagnostic().cast(DataType.DT_DOUBLE);
    Expr wide = b.diagnostic().cast(DataType.DT_DOUBLE);
    Expr bb = standard.dot(wide, wide).reshape(-1);
    Expr residual =
        standard.dot(left, left).reshape(-1).apply("DivNoNan", bb).sqrt().cast(rhs.type());
    Expr iterations = bb.is(0).not().cast(DataType.DT_INT32).times(solve.plan().limit());
    return new GraphCheck(standard.periodic(), solve.shift(), matrix)
        .guard(
            List.of(x.times(matrix.unit(solve.shift()).cast(rhs.type())), iterations, residual),
            residual.isFinite().not());
  }

  private Expr run(Expr b, int sweeps) {
    Expr rhs = corners.isEmpty() ? b : blend(b);
    Expr diagonal = magnitudes();
    Expr used = diagonal.above(diagonal.number(0));
    Expr inverse = standard.fluid().over(used.select(diagonal, diagonal.number(1))).onlyWhere(used);
    Expr x = rhs.times(inverse);
    for (int sweep = 1; sweep < sweeps; sweep++) {
      x = x.plus(rhs.minus(times(x)).times(inverse));
    }
    return x;
  }

  private Expr times(Expr x) {
    Expr product = standard.times(x);
    for (Corners c : corners) {
      Expr mixed = rise(rise(x, c.a), c.b).times(c.weights);
      product = product.minus(mixed.difference(c.a).difference(c.b));
    }
    return product;
  }

  /**
   * The sum of the magnitudes of a cell's links. That is the diagonal unless cells are so flat that
   * some links turn negative, where sweeps with the diagonal would diverge.
   */
  private Expr magnitudes() {
    List<Expr> links = new ArrayList<>(standard.weights());
    List<Expr> terms = new ArrayList<>();
    for (Corners c : corners) {
      links.set(c.a, links.get(c.a).minus(c.weights.midpoints(c.b).times(2)));
      links.set(c.b, links.get(c.b).minus(c.weights.midpoints(c.a).times(2)));
      terms.add(c.weights.midpoints(c.a).midpoints(c.b).times(4));
    }
    terms.add(standard.withWeights(links.stream().map(Expr::abs).toList()).diagonal());
    return Expr.sum(terms);
  }

  /** A cell, plus a twelfth of its second differences across the open faces. */
  private Expr blend(Expr b) {
    Expr second =
        Expr.sum(
            Lists.of(
                cells.dims(),
                a -> {
                  Expr weight = standard.weights().get(a).discreteChoice();
                  return rise(b, a).onlyWhere(weight.above(weight.number(0))).difference(a);
                }));
    return b.plus(second.times(1.0 / 12));
  }

  /**
   * At each corner, the lesser weight of the two faces across {@code axis} that meet there. An
   * outlet counts once here, as air does.
   */
  private Expr leastAround(int axis, int along) {
    Expr weight =
        flags
            .timesAtOutlets(standard.weights().get(axis), axis, 0.5)
            .times(Math.pow(cells.grid().spacing(axis), 2));
    Expr fluid = standard.fluid().zeroExtended(axis, cells.isPeriodic(axis));
    Expr limits =
        fluid.midpoints(axis).is(0).discreteChoice().select(weight.number(UNLIMITED), weight);
    // Beyond a side, the nearest face again changes no minimum.
    Expr faces = limits.extended(along, cells.isPeriodic(along));
    return faces.lower(along).min(faces.upper(along));
  }

  private Expr rise(Expr x, int axis) {
    return x.zeroExtended(axis, cells.isPeriodic(axis)).difference(axis);
  }
}
