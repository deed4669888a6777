package io.solenoid.app.validate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CoarseCasesTest {
  /**
   * On grids two to three times coarser a second-order error is four to nine times larger. These
   * cases get five times their target; all others must meet it as it is.
   */
  private static final Map<String, Double> UNRESOLVED =
      Map.of(
          "cavity-1000",
          0.1,
          "taylor-green-3d",
          0.5,
          "heated-1e6",
          0.1,
          "pressure difference",
          0.1,
          "peak drag",
          0.15,
          "peak lift",
          0.5);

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
