package io.solenoid.liquid;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.value.Quantity;
import io.solenoid.liquid.internal.Corners;
import io.solenoid.liquid.internal.Walls;
import io.solenoid.physics.Domain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** Fills a region with particles, from a lattice of two for each cell and axis. */
final class Sites {
  /**
   * Not quite one half, so that no round speed and dt put a site exactly on the region's surface.
   */
  private static final double PHASE = 0.5 + 1e-3 * Math.PI;

  /**
   * The shift of a place from one site to the next, by axis. Multiples of these fill a cell evenly.
   */
  private static final double[] SHIFTS = {
    0.6180339887498949, 0.7548776662466927, 0.5698402909980532
  };

  /** The places at which a step's path is tested against the region. */
  private static final int PATH_SAMPLES = 12;

  final Region region;
  final Form shape;
  private final Quantity velocity;
  private final boolean pours;
  private final Memo memo = new Memo();

  /**
   * The sites of a region that {@code pours} at every step enter the graph as a constant, if they
   * can.
   */
  Sites(Region region, Value velocity, boolean pours) {
    this.pours = pours;
    this.region = region;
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
            Particles.rows(positions.discreteChoice(), domain.grid().dims()),
            shape::contains)
        .discreteChoice();
  }

  /**
   * The sites in the region and outside the obstacles, at time 0.
   *
   * @param jitter how far each strays from its site, as a share of the space that it stands for
   */
  <T extends TFloating> Particles<T> filled(
      FieldFactory factory, Domain domain, Expr batch, double jitter, long seed) {
    Ops tf = factory.tf();
    FieldFactory precise = factory.precise();
    Expr half = halfCell(precise, domain.grid());
    Expr lattice = lattice(precise, domain);
    Expr positions = lattice.plus(precise.zeros(batch, 1, 1).plus(0.5)).times(half);
    Expr chosen = contains(domain, positions);
    if (jitter > 0) {
      Expr uniform =
          Node.of(tf, "StatelessRandomUniform")
              .inputs(lattice.shape(), Expr.of(tf, tf.constant(new long[] {seed, 0})))
              .output()
              .fixedTable();
      positions =
          positions.plus(uniform.cast(DataType.DT_DOUBLE).plus(-0.5).times(half.times(jitter)));
    }
    return particles(factory, domain, positions, chosen);
  }

  /** The sites in and near the region, each present by the share of its space that is within. */
  <T extends TFloating> Particles<T> weighted(FieldFactory factory, Domain domain, Expr batch) {
    FieldFactory precise = factory.precise();
    Lattice cells = domain.geometry().cells();
    Expr sites = lattice(precise, domain).plus(0.5).times(halfCell(precise, domain.grid()));
    Expr positions = sites.plus(precise.zeros(batch, 1, 1));
    Expr share =
        Points.measure(cells, Particles.rows(positions, factory.dims()), shape::distance)
            .times(-2 / cells.shortestSpacing())
            .plus(0.5)
            .clamp(0, 1);
    Expr x = positions.cast(factory.type());
    return new Particles<>(x, x.zeros(), share.cast(factory.type()).discreteChoice(), null);
  }

  /**
   * The sites in the region at a time, of a lattice that moves at the region's velocity.
   *
   * @param time float64, {@code [batch]}
   * @param dt if given, the sites that have left the region within this time are there too
   */
  <T extends TFloating> Particles<T> poured(
      FieldFactory factory, Domain domain, Expr time, @Nullable Quantity dt) {
    FieldFactory precise = factory.precise();
    Expr half = halfCell(precise, domain.grid());
    Expr speed = velocity.rows(precise);
    Expr travelled = speed.times(time.reshape(-1, 1, 1)).over(half);
    Expr whole = travelled.discreteChoice().floor();
    Expr lattice = lattice(precise, domain);

    // Each particle has a place of its own within its site. So the count follows the true volume,
    // also where the cross-section or the way so far is no whole number of sites.
    Expr phases =
        lattice
            .minus(whole)
            .times(precise.vector(Arrays.copyOf(SHIFTS, factory.dims())).reshape(1, -1, 1));
    Expr within =
        Corners.wrapped(
                Expr.sum(Particles.rows(phases, factory.dims())).minus(phases).plus(PHASE), 1)
            .discreteChoice();
    Expr positions = lattice.plus(within).plus(travelled.minus(whole)).times(half);

    Expr chosen = contains(domain, positions.cast(factory.type()));
    if (dt != null) {
      Expr back =
          precise
              .vector(
                  IntStream.rangeClosed(1, PATH_SAMPLES)
                      .mapToDouble(i -> (double) i / PATH_SAMPLES)
                      .toArray())
              .reshape(1, -1, 1)
              .times(dt.row(precise));
      List<Expr> path =
          Lists.of(
              factory.dims(),
              a -> positions.at(1, a).minus(back.times(speed.at(1, a))).discreteChoice());
      Expr passed =
          Points.measure(domain.geometry().cells(), path, shape::contains).discreteChoice();
      chosen =
          chosen.or(Particles.rows(passed, PATH_SAMPLES).stream().reduce(Expr::or).orElseThrow());
    }
    return particles(
        factory, domain, new Walls(precise, domain.geometry().sides()).confine(positions), chosen);
  }

  private <T extends TFloating> Particles<T> particles(
      FieldFactory factory, Domain domain, Expr positions, Expr chosen) {
    Expr kept = outsideObstacles(domain, positions, chosen);
    Expr x = positions.cast(factory.type());
    return Particles.<T>of(
            factory.tf(), x.operand(), x.zeros().plus(velocity.rows(factory)).operand())
        .keeping(kept)
        .compact();
  }

  /** Those of the chosen positions that no obstacle would push away. */
  static Expr outsideObstacles(Domain domain, Expr positions, Expr chosen) {
    if (domain.obstacles().isEmpty()) {
      return chosen;
    }
    Expr clearance =
        domain
            .geometry()
            .clearance(
                Particles.rows(positions.discreteChoice(), domain.grid().dims()),
                domain.implementation());
    return chosen.and(
        clearance.above(
            clearance.number(
                SharedConstants.MARGIN * domain.geometry().cells().shortestSpacing())));
  }

  private static Expr halfCell(FieldFactory factory, Grid grid) {
    return factory
        .vector(IntStream.range(0, grid.dims()).mapToDouble(a -> grid.spacing(a) / 2).toArray())
        .reshape(1, -1, 1);
  }

  private Expr lattice(FieldFactory factory, Domain domain) {
    return memo.get(
        factory.tf(),
        domain.grid(),
        pours && shape.isFixed(),
        in -> lattice(factory.in(in), domain.geometry().cells()));
  }

  /** The sites of the cells in or near the region, as whole numbers: {@code [1, dims, count]}. */
  private Expr lattice(FieldFactory factory, Lattice cells) {
    Grid grid = cells.grid();
    Points centres = new Points(factory.tf(), cells);
    double reach = cells.longestSpacing();
    Expr near =
        shape
            .distance(centres)
            .plus(centres.zeros())
            .below(factory.number(pours ? (SharedConstants.SUBSTEPS + 1) * reach : reach));
    Expr rest = near.reduceBatch("Any").indices().reshape(-1, 1);
    List<Expr> rows = new ArrayList<>();
    for (int a = 0; a < grid.dims(); a++) {
      Expr cell = rest.apply("FloorMod", rest.number(grid.cells(a)));
      rest = rest.apply("FloorDiv", rest.number(grid.cells(a)));
      rows.add(cell.cast(factory.type()).times(2).plus(Corners.bits(factory, a)).reshape(1, 1, -1));
    }
    return Expr.concat(1, rows).discreteChoice();
  }
}
