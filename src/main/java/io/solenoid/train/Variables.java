package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.io.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/** Reads and writes variables of a session, by name. Integers pass through float64. */
final class Variables {
  /** In a file, before a variable's name. */
  static final String PREFIX = "variable/";

  private final Session session;
  private final List<? extends Operand<?>> variables;
  private final List<Operand<?>> values = new ArrayList<>();
  private final List<Operand<TFloat64>> inputs = new ArrayList<>();
  private final List<Operand<?>> assignments = new ArrayList<>();

  Variables(Session session, List<? extends Operand<?>> variables) {
    this.session = session;
    this.variables = variables;
    for (Operand<?> variable : variables) {
      Expr value = Expr.of(Ops.create(session.graph()), variable);
      boolean floating = TFloating.class.isAssignableFrom(variable.type());
      values.add(floating ? variable : value.cast(DataType.DT_DOUBLE).output());
    }
  }

  /** All of the graph's, an optimizer's included. */
  static Variables all(Session session) {
    List<Operand<?>> found = new ArrayList<>();
    session
        .graph()
        .operations()
        .forEachRemaining(
            op -> {
              if (op.type().equals("VariableV2")) {
                found.add(op.output(0));
              } else if (op.type().equals("VarHandleOp")) {
                throw new IllegalArgumentException(
                    "The resource variable "
                        + op.name()
                        + " cannot be saved. Create it with tf.variable.");
              }
            });
    return new Variables(session, found);
  }

  /** By their names in a file. */
  Map<String, FieldArray> read() {
    initialize();
    Map<String, FieldArray> arrays = new LinkedHashMap<>();
    for (Tensor tensor :
        values.isEmpty() ? List.<Tensor>of() : Tensors.fetch(session.runner(), values)) {
      try (tensor) {
        arrays.put(
            PREFIX + variables.get(arrays.size()).op().name(),
            FieldArray.copyOf((TFloating) tensor));
      }
    }
    return arrays;
  }

  /** Changes none unless the file fits all. */
  void write(Path file, Map<String, FieldArray> arrays) {
    List<FieldArray> found = new ArrayList<>();
    for (Operand<?> variable : variables) {
      FieldArray array = arrays.get(PREFIX + variable.op().name());
      if (array == null || !variable.shape().isCompatibleWith(Shape.of(array.shape()))) {
        throw new BadInputException(
            "%s: the variable %s %s. Build the network that the file was saved from, or use another file."
                .formatted(
                    file,
                    variable.op().name(),
                    array == null
                        ? "is missing"
                        : "has shape "
                            + Arrays.toString(array.shape())
                            + ", not "
                            + variable.shape()));
      }
      found.add(array);
    }
    set(found);
  }

  /** One array for each variable. */
  void set(List<FieldArray> arrays) {
    Ops tf = Ops.create(session.graph());
    initialize();
    for (Operand<?> variable : variables.subList(inputs.size(), variables.size())) {
      inputs.add(tf.placeholder(TFloat64.class));
      assignments.add(assign(tf, variable, inputs.get(inputs.size() - 1)));
    }
    try (Feeds feeds = new Feeds()) {
      IntStream.range(0, inputs.size()).forEach(i -> feeds.put(inputs.get(i), arrays.get(i)));
      Session.Runner runner = feeds.runner(session);
      assignments.forEach(runner::addTarget);
      if (!assignments.isEmpty()) {
        UsageErrors.inSession(runner::run).close();
      }
    }
  }

  private void initialize() {
    UsageErrors.inSession(
        () -> {
          session.initialize();
          return session;
        });
  }

  private static <T extends TType> Operand<T> assign(
      Ops tf, Operand<T> variable, Operand<?> value) {
    return tf.assign(variable, tf.dtypes.cast(value, variable.type()));
  }
}
