package io.solenoid.viewer.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.render.Flow;
import io.solenoid.testing.Fields;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FlowTest {
  /** u = 2x - 3y and v = 5x + y, on cells that are not square. */
  @Test
  void aLinearFlowHasItsVorticityDivergenceAndSpeed() {
    Grid grid = Grid.of(5, 4).withSize(10, 2);
    Map<String, FieldArray> fields =
        Map.of(
            "u",
            Fields.sample(grid, 0, at -> 2 * at[0] - 3 * at[1]),
            "v",
            Fields.sample(grid, 1, at -> 5 * at[0] + at[1]));
    Flow flow = new Flow(grid, OwnFields.pane(grid, fields).fields());
    int cell = 2 * 5 + 1;
    for (float vorticity : flow.vorticity()) {
      assertThat(vorticity).isCloseTo(8, within(1e-5f));
    }
    assertThat(flow.divergence()[cell]).isCloseTo(3, within(1e-5f));
    assertThat((double) flow.speed()[cell])
        .isCloseTo(Math.hypot(6 - 3.75, 15 + 1.25), within(1e-5));
  }
}
