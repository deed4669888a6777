package io.solenoid.internal.tf;

import java.util.ArrayList;
import java.util.List;
import org.tensorflow.Operation;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** Fails a run with a message, from inside a graph. */
public final class Checks {
  private Checks() {}

  /** An op that fails if any element of {@code failed} is true. */
  public static Operation failIf(Expr failed, Expr message) {
    return Node.of(failed.tf(), "Assert")
        .inputs(Functions.any(failed).not())
        .inputList(List.of(message))
        .build();
  }

  /** The value, once the check has passed. */
  public static Expr after(Operation check, Expr value) {
    return Node.of(value.tf(), "Identity")
        .inputs(value)
        .with(op -> op.addControlInput(check))
        .output();
  }

  /** The value, in a run that fails if any of the numbers is below 0. */
  public static Expr failIfNegative(Expr numbers, String message, Expr value) {
    Ops tf = numbers.tf();
    Operation check =
        failIf(
            numbers.diagnostic().below(numbers.number(0)),
            Constants.shared(tf, List.of(message), () -> tf.constant(message)));
    return after(check, value).knownParameter(value.staticShape().asArray());
  }

  /** Joins words and scalars. */
  public static Expr text(Ops tf, Object... pieces) {
    List<Expr> strings = new ArrayList<>();
    for (Object piece : pieces) {
      if (!(piece instanceof Expr value)) {
        strings.add(Expr.of(tf, tf.constant(piece.toString())));
      } else if (value.type() == DataType.DT_FLOAT || value.type() == DataType.DT_DOUBLE) {
        strings.add(
            Node.of(tf, "AsString")
                .inputs(value)
                .with(op -> op.setAttr("precision", 3).setAttr("shortest", true))
                .output());
      } else {
        strings.add(value.type() == DataType.DT_STRING ? value : value.apply("AsString"));
      }
    }
    return Node.of(tf, "StringJoin").inputList(strings).output();
  }
}
