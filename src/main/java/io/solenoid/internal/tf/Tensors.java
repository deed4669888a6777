package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.proto.RunOptions;

/** Passes lists of tensors from one run of a session to the next, without a copy. */
public final class Tensors {
  /** Makes a run tell what each op took. */
  public static final RunOptions TRACE =
      RunOptions.newBuilder().setTraceLevel(RunOptions.TraceLevel.SOFTWARE_TRACE).build();

  private Tensors() {}

  public static Session.Runner feed(
      Session.Runner runner, List<? extends Operand<?>> operands, List<? extends Tensor> values) {
    for (int i = 0; i < operands.size(); i++) {
      runner.feed(operands.get(i), values.get(i));
    }
    return runner;
  }

  /** Runs, and returns tensors that the caller closes. No operand may be fed, or named twice. */
  public static List<Tensor> fetch(Session.Runner runner, List<? extends Operand<?>> operands) {
    operands.forEach(runner::fetch);
    Result result = UsageErrors.inSession(runner::run);
    return new ArrayList<>(Lists.of(operands.size(), result::get));
  }

  /**
   * The operand itself if it is float32 or float64, and otherwise its cast to float64. A graph gets
   * one cast at most.
   */
  public static Output<?> floating(Operand<?> operand) {
    Expr value = Expr.of(Ops.create(operand.env()), operand);
    if (value.type() == DataType.DT_FLOAT || value.type() == DataType.DT_DOUBLE) {
      return value.output();
    }
    Stream<GraphOperation> readers =
        value.output().op() instanceof GraphOperation op
            ? op.consumers(value.output().index()).stream()
            : Stream.of();
    return readers
        .filter(op -> op.type().equals("Cast") && op.output(0).dataType() == DataType.DT_DOUBLE)
        .findAny()
        .<Output<?>>map(op -> op.output(0))
        .orElseGet(() -> value.cast(DataType.DT_DOUBLE).output());
  }
}
