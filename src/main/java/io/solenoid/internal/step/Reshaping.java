package io.solenoid.internal.step;

import io.solenoid.internal.Lists;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.Outline;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Subgraph;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * Finds a shape that a program changes from step to step. Its surface then jumps, and does not push
 * the fluid.
 */
public final class Reshaping {
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private Reshaping() {}

  /**
   * Says so once on standard error, if an operand of an obstacle's shape depends on the state's
   * time.
   */
  public static void warn(Ops tf, Geometry geometry, Operand<?> time) {
    if (WARNED.get() || !tf.scope().env().isGraph()) {
      return;
    }
    List<Solid> solids = geometry.solids();
    for (int i = 0; i < solids.size(); i++) {
      Form form = solids.get(i).atRest().form();
      if (!form.isFixed()
          && form instanceof Body body
          && reads(tf, geometry, body, time)
          && !WARNED.getAndSet(true)) {
        System.err.println(
            "Solenoid: warning: the shape of obstacles."
                + i
                + " depends on the state's time, but its surface has no velocity, so it does not"
                + " push the fluid. Give the motion to withPath, withDeformation or"
                + " Polygon.through.");
      }
    }
  }

  private static boolean reads(Ops tf, Geometry geometry, Body body, Operand<?> time) {
    Outline outline =
        new Outline(new FieldFactory(tf, DataType.DT_DOUBLE, geometry.cells().dims()));
    outline.body(body);
    List<Expr> numbers =
        Lists.join(
            Lists.join(outline.tables, List.of(outline.numbers.build())),
            body.center(new FieldFactory(tf, DataType.DT_DOUBLE, geometry.cells().dims())));
    return Subgraph.of(numbers.stream().map(Expr::output).toList()).contains(time);
  }
}
