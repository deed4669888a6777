package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.tensorflow.ConcreteFunction;
import org.tensorflow.Operand;
import org.tensorflow.Signature;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.AttrValue;
import org.tensorflow.proto.DataType;
import org.tensorflow.proto.NameAttrList;

/** TensorFlow functions and while loops over lists of {@link Expr}. */
public final class Functions {
  private Functions() {}

  /** A function of inputs with these types and any shape. */
  public static ConcreteFunction define(
      String name, List<DataType> types, UnaryOperator<List<Expr>> body) {
    return ConcreteFunction.create(
        tf -> {
          List<Expr> inputs = types.stream().map(type -> placeholder(tf, type)).toList();
          List<Expr> outputs = body.apply(inputs);
          Signature.Builder signature = Signature.builder().key(name);
          for (int i = 0; i < inputs.size(); i++) {
            signature.input("in" + (100 + i), inputs.get(i).output());
          }
          for (int i = 0; i < outputs.size(); i++) {
            signature.output("out" + (100 + i), outputs.get(i).apply("Identity").output());
          }
          return signature.build();
        });
  }

  static Expr placeholder(Ops tf, DataType type) {
    return Node.of(tf, "Placeholder").with(op -> op.setAttr("dtype", type)).output();
  }

  /**
   * Calls a function that is already attached to the graph. Naming it needs no lock, so this works
   * inside a gradient rule, where {@code tf.call} would deadlock.
   */
  public static List<Expr> call(Ops tf, ConcreteFunction attached, List<Expr> inputs) {
    return caller(tf, attached, inputs).outputs();
  }

  /** What {@code body} gives for these inputs, compiled by XLA for each of their shapes. */
  public static List<Expr> compiled(
      String name, List<Expr> inputs, UnaryOperator<List<Expr>> body) {
    Ops tf = inputs.get(0).tf();
    try (ConcreteFunction function = define(name, inputs.stream().map(Expr::type).toList(), body)) {
      tf.scope().env().attachFunction(function);
      return caller(tf, function, inputs).with(op -> op.setAttr("_XlaMustCompile", true)).outputs();
    }
  }

  private static Node caller(Ops tf, ConcreteFunction attached, List<Expr> inputs) {
    DataType[] outputs =
        attached.getFunctionDef().getSignature().getOutputArgList().stream()
            .map(argument -> argument.getType())
            .toArray(DataType[]::new);
    AttrValue name =
        AttrValue.newBuilder()
            .setFunc(NameAttrList.newBuilder().setName(attached.getDefinedName()))
            .build();
    return Node.of(tf, "StatefulPartitionedCall")
        .inputList(inputs)
        .with(op -> op.setAttr("Tout", outputs).setAttr("f", name));
  }

  /** One pass of a loop. A function cannot capture, so the loop hands its constants in. */
  @FunctionalInterface
  public interface Pass {
    List<Expr> apply(List<Expr> state, List<Expr> constants);
  }

  /**
   * Replaces the state by {@code pass} while any element of {@code goOn} is true.
   *
   * <p>The loop is marked as stateful, so that TensorFlow never folds it. Constant folding runs
   * each pass inside the call of the one before, and about a hundred overflow a Java thread's
   * stack.
   */
  public static List<Expr> loop(
      String name,
      List<Expr> state,
      List<Expr> constants,
      Function<List<Expr>, Expr> goOn,
      Pass pass) {
    Ops tf = state.get(0).tf();
    int size = state.size();
    List<Expr> inputs = Lists.join(state, constants);
    List<DataType> types = inputs.stream().map(Expr::type).toList();
    UnaryOperator<List<Expr>> body =
        all -> {
          List<Expr> rest = all.subList(size, all.size());
          return Lists.join(pass.apply(all.subList(0, size), rest), rest);
        };
    try (ConcreteFunction test =
            define(name + "_test", types, all -> List.of(any(goOn.apply(all))));
        ConcreteFunction step = define(name + "_pass", types, body)) {
      List<Operand<?>> operands = inputs.stream().<Operand<?>>map(Expr::output).toList();
      return Expr.all(tf, tf.statefulWhile(operands, test, step).output()).subList(0, size);
    }
  }

  /** Whether any element is true, as a scalar. */
  public static Expr any(Expr truths) {
    return truths.reshape(-1).reduce("Any", 1).reshape();
  }
}
