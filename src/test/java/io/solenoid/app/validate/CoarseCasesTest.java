package io.solenoid.app.validate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CoarseCasesTest {
  /**
   * What a coarse grid does not resolve may exceed its tolerance by an estimate of its error. All
   * else must keep its tolerance.
   */
  private static final Map<String, Double> UNRESOLVED =
      Map.of(
          "cavity-1000", 0.02 + layerError(40, Math.pow(1000, -0.5)),
          "heated-1e6", 0.02 + layerError(48, Math.pow(1e6, -0.25)),
          "pressure difference", 0.02 + layerError(10, Math.pow(20, -0.5)),
          "peak drag", 0.02 + layerError(12, Math.pow(100, -0.5)),
          "peak lift", 0.1 + layerError(12, Math.pow(100, -0.5)),
          "sphere-drag", 0.05 + layerError(8, Math.pow(100, -0.5)),
          "vortex-induced-vibration", 0.03 + layerError(10, Math.pow(100, -0.5)),
          // Central differences reach the wavenumber 1 / h. Beyond it lies the share (k h)^(2/3) of
          // the energy and of the time of Kolmogorov's cascade from k, here the root of 3.
          "taylor-green-3d", 0.1 + Math.pow(Math.sqrt(3) * 2 * Math.PI / 48, 2.0 / 3));

  /**
   * A central difference errs by {@code (h / delta)^2 / 6} in a boundary layer.
   *
   * @param cells across the box or the cylinder
   * @param delta the layer's thickness as a share of that
   */
  private static double layerError(int cells, double delta) {
    return Math.pow(cells * delta, -2) / 6;
  }

  @ParameterizedTest
  @MethodSource("io.solenoid.app.validate.Case#all")
  @Tag("long")
  void aCoarseRunComesNearItsReference(Case each) {
    assertThat(each.run().apply(true).findings())
        .isNotEmpty()
        .allMatch(
            found -> {
              double allowed =
                  UNRESOLVED.getOrDefault(
                      each.name(), UNRESOLVED.getOrDefault(found.quantity(), 0.0));
              return found.met()
                  || Math.abs(
                          found.reference() == 0
                              ? found.measured()
                              : found.measured() / found.reference() - 1)
                      < allowed;
            },
            each.name());
  }
}
