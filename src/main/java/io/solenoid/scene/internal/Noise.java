package io.solenoid.scene.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Domain;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A smooth random velocity: the curl of a sum of waves. Its divergence on the grid is 0, and it
 * crosses no side but the periodic ones. Obstacles are left to the first projection.
 */
public final class Noise {
  private static final int WAVES = 24;

  private Noise() {}

  /**
   * The components, x first, without a batch axis. A seed gives the same flow at every resolution.
   *
   * @param speed the root mean square over the domain
   * @param scale the typical wavelength, in units of length
   */
  public static List<FieldArray> velocity(Domain domain, double speed, double scale, long seed) {
    if (!(speed >= 0 && scale > 0 && Double.isFinite(speed + scale))) {
      throw new IllegalArgumentException("Noise needs a speed of 0 or more, and a positive scale.");
    }
    Grid grid = domain.grid();
    int dims = grid.dims();
    List<double[]> faces =
        Lists.of(
            dims,
            a -> new double[(int) Arrays.stream(grid.faceShape(a)).reduce(1, Math::multiplyExact)]);
    SplittableRandom random = new SplittableRandom(seed);
    for (int wave = 0; wave < WAVES; wave++) {
      // The potential's component that turns the flow in the plane of these two axes.
      int a = dims == 2 ? 0 : wave % 3;
      int b = (a + 1) % dims;
      double amplitude = random.nextGaussian();
      List<double[]> lines =
          Lists.of(dims, axis -> line(domain, axis, axis == a || axis == b, scale, random));
      add(grid, faces.get(a), lines, b, amplitude);
      add(grid, faces.get(b), lines, a, -amplitude);
    }
    double rms =
        Math.sqrt(
            faces.stream().flatMapToDouble(Arrays::stream).map(x -> x * x).sum()
                / (double) grid.cellCount());
    return Lists.of(
        dims,
        a ->
            FieldArray.of(
                Arrays.stream(faces.get(a)).map(x -> rms > 0 ? x * speed / rms : 0).toArray(),
                grid.faceShape(a)));
  }

  /** A wave along one axis, at the faces or the centres. It has a node on each closed side. */
  private static double[] line(
      Domain domain, int axis, boolean onFaces, double scale, SplittableRandom random) {
    int n = domain.grid().cells(axis);
    boolean periodic = domain.geometry().cells().isPeriodic(axis);
    double waves = domain.grid().size(axis) / scale * random.nextDouble(0.3, 1.3);
    double halves =
        periodic ? 2 * Math.max(1, Math.rint(waves)) : Math.max(1, Math.rint(2 * waves));
    double phase = random.nextDouble(2 * Math.PI) * (periodic ? 1 : 0);
    double[] values = new double[onFaces ? n + 1 : n];
    Arrays.setAll(
        values, i -> Math.sin(Math.PI * halves * (i % n + (onFaces ? 0 : 0.5)) / n + phase));
    return values;
  }

  /** Adds the slope along {@code across} of the product of the lines. */
  private static void add(
      Grid grid, double[] component, List<double[]> lines, int across, double amplitude) {
    double[] line = lines.get(across);
    double[] slope = new double[line.length - 1];
    Arrays.setAll(slope, i -> amplitude * (line[i + 1] - line[i]) / grid.spacing(across));
    List<double[]> factors =
        Lists.of(3, a -> a == across ? slope : a < grid.dims() ? lines.get(a) : new double[] {1});
    int at = 0;
    for (double z : factors.get(2)) {
      for (double y : factors.get(1)) {
        for (double x : factors.get(0)) {
          component[at++] += x * y * z;
        }
      }
    }
  }
}
