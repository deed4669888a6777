package io.solenoid.testing;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.liquid.internal.ParticleRows;
import java.util.Arrays;

/** Random inputs for a liquid's ops. */
public final class RandomParticles {
  private RandomParticles() {}

  /**
   * About as many as fill the lower part of the grid, some beyond the sides and some not present.
   */
  public static ParticleRows crowd(Lab<?> lab, Grid grid, int batch, double speed, boolean affine) {
    int dims = grid.dims();
    int count = (int) (grid.cellCount() * (1 << dims) * 0.6) + lab.random.nextInt(9);
    double[] positions = new double[batch * dims * count];
    Arrays.setAll(
        positions,
        i ->
            lab.random.nextDouble(-0.02, i / count % dims == 1 ? 0.65 : 1.02)
                * grid.size(i / count % dims));
    Expr chance =
        Expr.of(lab.tf, lab.tf.constant(lab.random.doubles((long) batch * count).toArray()));
    Expr places = Expr.of(lab.tf, lab.input(FieldArray.of(positions, batch, dims, count)));
    Expr present =
        chance
            .reshape(batch, 1, count)
            .above(chance.number(0.05))
            .cast(places.type())
            .discreteChoice();
    return new ParticleRows(
        places,
        Expr.of(lab.tf, lab.random(-speed, speed, batch, dims, count)).times(present),
        present,
        affine ? Expr.of(lab.tf, lab.random(-1, 1, batch, (long) dims * dims, count)) : null);
  }

  /** Small enough for the stock ops. */
  public static RandomDomain setting(Lab<?> lab) {
    int[] cells = lab.random.nextBoolean() ? new int[] {24, 13} : new int[] {11, 7, 5};
    Arrays.setAll(cells, a -> 1 + lab.random.nextInt(cells[a]));
    return RandomDomain.in(
        lab,
        Grid.of(cells)
            .withSize(
                Arrays.stream(cells)
                    .mapToDouble(n -> n * lab.random.nextDouble(0.5, 2))
                    .toArray()));
  }

  /** Large enough to be sorted into slabs. */
  public static RandomDomain large(Lab<?> lab, int dims) {
    return RandomDomain.in(lab, dims == 2 ? Grid.of(90, 47) : Grid.of(13, 14, 23));
  }
}
