package io.solenoid.internal.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Failures;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.physics.Domain;
import io.solenoid.testing.Lab;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tensorflow.Operand;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat64;

@Tag("native")
class LimitStepTest {
  @ParameterizedTest
  @EnumSource(names = {"NATIVE", "GRAPH"})
  void passesAStableStepAndNamesTheWorstEntryOfAnother(Implementation implementation) {
    try (var lab = Lab.float64(1)) {
      Lattice cells = Domain.of(Grid.of(5, 3)).geometry().cells();
      FieldFactory factory = new FieldFactory(lab.tf, DataType.DT_DOUBLE, 2);
      var dt = lab.input(FieldArray.of(new double[] {0.25}, 1));
      Expr largest =
          factory.uniform(Expr.of(lab.tf, lab.input(FieldArray.of(new double[] {3, 0.5, 1}, 3))));
      Operand<TFloat64> checked =
          new LimitStep(
                  factory,
                  cells,
                  largest,
                  factory.uniform(Expr.of(lab.tf, dt)),
                  factory.uniform(factory.vector(0, 1, 2)),
                  List.of("One.", "Use another scheme.", "Three."))
              .build(implementation)
              .times(7)
              .operand();
      assertThat(lab.run(checked).toDoubles()).containsExactly(1.75);
      assertThat(lab.run(lab.gradients(checked, List.of(dt))).get(0).toDoubles())
          .containsExactly(7);
      lab.set(dt, FieldArray.of(new double[] {2}, 1));
      assertThatThrownBy(() -> lab.run(checked))
          .hasMessageContainingAll(
              "A dt of 2", Failures.UNSTABLE + "1.", "works now is 0.4", ". Use another scheme.")
          .hasMessageNotContainingAny("One.", "Three.");
    }
  }
}
