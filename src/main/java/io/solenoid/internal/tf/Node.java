package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operation;
import org.tensorflow.OperationBuilder;
import org.tensorflow.Output;
import org.tensorflow.exceptions.TFInvalidArgumentException;
import org.tensorflow.op.Ops;

/** Builds one op by its type's name, in graph or eager mode. */
public final class Node {
  private final Ops tf;
  private final String type;
  private final OperationBuilder builder;
  private @Nullable Output<?> first;

  private Node(Ops tf, String type) {
    this.tf = tf;
    this.type = type;
    this.builder = tf.scope().opBuilder(type, type);
  }

  public static Node of(Ops tf, String type) {
    return new Node(tf, type);
  }

  public Node inputs(Expr... inputs) {
    for (Expr input : inputs) {
      Output<?> tensor = input.output();
      first = first == null ? tensor : first;
      builder.addInput(tensor);
    }
    return this;
  }

  public Node inputList(List<Expr> inputs) {
    Output<?>[] tensors = inputs.stream().map(Expr::output).toArray(Output<?>[]::new);
    first = first == null && tensors.length > 0 ? tensors[0] : first;
    builder.addInputList(tensors);
    return this;
  }

  /** Sets attributes, or anything else that the builder takes. */
  public Node with(Consumer<OperationBuilder> settings) {
    settings.accept(builder);
    return this;
  }

  public Node attributesOf(GraphOperation other, String... names) {
    for (String name : names) {
      builder.setAttr(name, other.attributes().getAttrValueProto(name));
    }
    return this;
  }

  public static boolean hasAttribute(GraphOperation op, String name) {
    try {
      op.attributes().getAttrValueProto(name);
      return true;
    } catch (TFInvalidArgumentException absent) {
      return false;
    }
  }

  public Operation build() {
    if (Pinning.applies(tf, type, first)) {
      builder.setDevice(Pinning.CPU);
    }
    try {
      Operation op = builder.build();
      if (tf.scope().env().isEager() && !Eager.isEvaluating()) {
        EagerMemory.note(op);
      }
      return op;
    } catch (TFInvalidArgumentException e) {
      throw UsageErrors.inBuilding(e);
    }
  }

  public List<Expr> outputs() {
    Operation op = build();
    return Lists.of(op.numOutputs(), i -> new Expr(tf, op.output(i), false));
  }

  public Expr output() {
    return new Expr(tf, build().output(0), false);
  }
}
