package io.solenoid.liquid;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.particles.Corners;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** Fills a region with particles, from a lattice of two for each cell and axis. */
final class Sites {
  private final Form shape;
  private final Quantity velocity;
  private final boolean reused;
  private final Memo memo = new Memo();

  /** Sites that are {@code reused} at every step enter the graph as a constant, if they can. */
  Sites(Region region, Value velocity, boolean reused) {
    this.reused = reused;
    this.shape = region.form();
    this.velocity = velocity.quantity();
  }

  void check(Grid grid) {
    shape.check(grid);
    velocity.requireVector("liquid's velocity", grid.dims());
  }

  /** Which of the positions lie in the region: {@code [batch, 1, count]}. */
  Expr contains(Domain domain, Expr positions) {
    return Points.measure(
            domain.geometry().cells(),
            Particles.rows(positions.stopGradient(), domain.grid().dims()),
            shape::contains)
        .stopGradient();
  }

  /**
   * The sites in the region and outside the obstacles, of a lattice that has moved at the region's
   * velocity since time 0.
   *
   * @param time float64, {@code [batch]}
   * @param jitter how far each strays from its site, as a share of the space that it stands for
   */
  <T extends TFloating> Particles<T> particles(
      FieldFactory factory, Domain domain, Expr time, double jitter, long seed) {
    Ops tf = factory.tf();
    Grid grid = domain.grid();
    FieldFactory precise = factory.precise();
    Expr half =
        precise
            .vector(IntStream.range(0, grid.dims()).mapToDouble(a -> grid.spacing(a) / 2).toArray())
            .reshape(1, -1, 1);
    Expr phase =
        Corners.wrapped(
            velocity.rows(precise).times(time.reshape(-1, 1, 1)).over(half).plus(0.5), 1);
    Expr lattice =
        memo.get(
            tf,
            grid,
            reused && shape.isFixed(),
            in -> lattice(precise.in(in), domain.geometry().cells()));
    Expr positions = lattice.plus(phase).times(half);
    Expr chosen = contains(domain, positions);
    if (jitter > 0) {
      Expr uniform =
          Node.of(tf, "StatelessRandomUniform")
              .inputs(lattice.shape(), Expr.of(tf, tf.constant(new long[] {seed, 0})))
              .output()
              .stopGradient();
      positions =
          positions.plus(uniform.cast(DataType.DT_DOUBLE).plus(-0.5).times(half.times(jitter)));
    }
    if (!domain.obstacles().isEmpty()) {
      Expr clearance =
          domain.geometry().clearance(Particles.rows(positions.stopGradient(), grid.dims()));
      chosen = chosen.and(clearance.above(precise.number(0)));
    }
    Expr x = positions.cast(factory.type());
    return Particles.<T>of(
            tf, x.operand(), x.stopGradient().zeros().plus(velocity.rows(factory)).operand())
        .keeping(chosen)
        .compact();
  }

  /** The sites of the cells in or near the region, as whole numbers: {@code [1, dims, count]}. */
  private Expr lattice(FieldFactory factory, Lattice cells) {
    Grid grid = cells.grid();
    Points centres = new Points(factory.tf(), cells);
    double reach = IntStream.range(0, grid.dims()).mapToDouble(grid::spacing).max().orElseThrow();
    Expr near = shape.distance(centres).plus(centres.zeros()).below(factory.number(reach));
    Expr rest = near.reduceBatch("Any").indices().reshape(-1, 1);
    List<Expr> rows = new ArrayList<>();
    for (int a = 0; a < grid.dims(); a++) {
      Expr cell = rest.apply("FloorMod", rest.number(grid.cells(a)));
      rest = rest.apply("FloorDiv", rest.number(grid.cells(a)));
      rows.add(cell.cast(factory.type()).times(2).plus(Corners.bits(factory, a)).reshape(1, 1, -1));
    }
    return Expr.concat(1, rows).stopGradient();
  }
}
