package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import java.util.ArrayList;
import java.util.List;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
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
    Result result = Mistakes.inSession(runner::run);
    return new ArrayList<>(Lists.of(operands.size(), result::get));
  }
}
