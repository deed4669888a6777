package io.solenoid.internal.tf;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.sample;
import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.Grid;
import io.solenoid.physics.Backend;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Lab;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tensorflow.Operand;
import org.tensorflow.TensorFlow;
import org.tensorflow.types.TFloat64;

/** Solenoid's gradients live beside a user's. */
class GradientsTest {
  private static final Grid GRID = Grid.of(6, 4);

  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Operand<TFloat64> x = lab.field(GRID, p -> p[0]);

  @BeforeEach
  void useAllOfSolenoidsGradients() {
    Smoke smoke = Smoke.on(GRID).viscosity(1).backend(Backend.NATIVE).build();
    lab.gradients(
        smoke.step(lab.tf, smoke.state(lab.tf, Map.of("density", x)), 1).density(), List.of(x));
  }

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void aUserCanStillRegisterNineOfTheirOwn() {
    for (String type :
        List.of(
            "Rint",
            "Digamma",
            "BesselI0",
            "BesselI1",
            "BesselJ0",
            "BesselJ1",
            "BesselY0",
            "Dawsn",
            "Spence")) {
      assertThat(
              TensorFlow.registerCustomGradient(
                  type, (tf, op, given) -> List.of(Expr.of(tf, given.get(0)).times(3).output())))
          .as(type)
          .isTrue();
      Operand<TFloat64> y = Expr.of(lab.tf, x).apply(type).operand();
      assertClose(lab.run(lab.gradients(y, List.of(x)).get(0)), sample(GRID, -1, p -> 3), 0);
    }
  }

  @Test
  void aUsersIdentityNHasTheIdentitysGradient() {
    List<Expr> copies =
        Node.of(lab.tf, "IdentityN").inputList(Expr.all(lab.tf, List.of(x, x))).outputs();
    Operand<TFloat64> y = copies.get(0).squared().plus(copies.get(1)).operand();
    assertClose(
        lab.run(lab.gradients(y, List.of(x)).get(0)), sample(GRID, -1, p -> 2 * p[0] + 1), 0);
  }
}
