package io.solenoid.internal.ops;

import io.solenoid.internal.Failures;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.program.Packed;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import org.tensorflow.proto.DataType;

/**
 * The time step, unless it is longer than the largest stable one in some batch entry. Then the run
 * fails, and names both with the cause. All are shaped to broadcast against a field.
 *
 * @param cause for each entry, which of the endings its message takes
 * @param endings each names a term that may set the limit, and the remedy
 */
public record LimitStep(
    FieldFactory factory, Lattice cells, Expr largest, Expr dt, Expr cause, List<String> endings)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL =
      Kernel.of("LimitStep", backward -> backward.set("dt", backward.gradients().get("result")));

  /** The words round the given dt, the batch entry and the largest dt. */
  private static final List<String> WORDS =
      List.of("A dt of ", Failures.UNSTABLE, ". The largest that works now is ", ". ");

  private Expr byEntry(Expr value) {
    return value.plus(largest.zeros()).plus(dt.zeros()).reshape(-1).diagnostic();
  }

  @Override
  public Expr definition() {
    Expr excess = dt.diagnostic().over(largest.diagnostic()).reshape(-1);
    Expr entry = excess.apply("ArgMax", Expr.of(factory.tf(), factory.tf().constant(0)));
    Expr limit = byEntry(largest).gather(entry, 0);
    Expr ending =
        Expr.stack(
                endings.stream()
                    .map(text -> Expr.of(factory.tf(), factory.tf().constant(text)))
                    .toList())
            .gather(byEntry(cause).gather(entry, 0).cast(DataType.DT_INT32), 0);
    Expr text =
        Checks.text(
            factory.tf(),
            WORDS.get(0),
            excess.gather(entry, 0).times(limit),
            WORDS.get(1),
            entry,
            WORDS.get(2),
            limit.times(SharedConstants.SHOWN_SHARE),
            WORDS.get(3),
            ending);
    return Checks.after(Checks.failIf(excess.above(excess.number(1)), text), dt);
  }

  @Override
  public Expr fused() {
    String message = String.join("\0", WORDS) + "\1" + String.join("\1", endings);
    byte[] words = Packed.of(message.chars().boxed().toList()).toByteArray();
    Expr result =
        KERNEL
            .on(factory, cells)
            .input("largest", byEntry(largest))
            .input("cause", byEntry(cause))
            .input("dt", dt.reshape(-1))
            .with(op -> op.setAttr("message", words))
            .outputs()
            .get("result");
    return factory.uniform(result.known(Lattice.batchOf(dt)));
  }
}
