package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TType;

/**
 * An operand with stock ops as methods, so that a formula reads from left to right.
 *
 * <p>An {@code axis} is a grid's: 0 is x, the last axis of the array. Nothing here asks for a
 * static shape, so all of it works inside a gradient rule.
 */
public record Expr(Ops tf, Output<?> output) {
  /** As the size of a part: what the others leave. */
  private static final int REST = -1;

  public static Expr of(Ops tf, Operand<?> operand) {
    return new Expr(tf, operand.asOutput());
  }

  public static List<Expr> all(Ops tf, List<? extends Operand<?>> operands) {
    return operands.stream().map(operand -> of(tf, operand)).toList();
  }

  /** The operand, as the type that the caller knows it to have. */
  @SuppressWarnings("unchecked")
  public <T extends TType> Operand<T> operand() {
    return (Operand<T>) output;
  }

  /** The operands, as the type that the caller knows them to have. */
  public static <T extends TType> List<Operand<T>> operands(List<Expr> values) {
    return values.stream().map(Expr::<T>operand).toList();
  }

  /** For a variable, the type of its value. */
  public DataType type() {
    return switch (output.dataType()) {
      case DT_FLOAT_REF -> DataType.DT_FLOAT;
      case DT_DOUBLE_REF -> DataType.DT_DOUBLE;
      default -> output.dataType();
    };
  }

  /** A scalar of this type. */
  public Expr number(double value) {
    return number(tf, type(), value);
  }

  static Expr number(Ops tf, DataType type, double value) {
    return Constants.shared(
        tf,
        List.of(type, value),
        () ->
            switch (type) {
              case DT_DOUBLE -> tf.constant(value);
              case DT_FLOAT -> tf.constant((float) value);
              case DT_INT32 -> tf.constant((int) value);
              case DT_BOOL -> tf.constant(value != 0);
              default -> tf.constant((byte) value);
            });
  }

  /** The op of this type, with this as its first input. */
  public Expr apply(String type, Expr... others) {
    Supplier<Operand<?>> op = () -> Node.of(tf, type).inputs(this).inputs(others).output().output;
    List<Expr> inputs = Lists.join(List.of(this), List.of(others));
    return Constants.ARITHMETIC.contains(type) && inputs.stream().allMatch(Constants::has)
        ? Constants.shared(tf, List.of(type, inputs.stream().map(Expr::output).toList()), op)
        : of(tf, op.get());
  }

  // Arithmetic

  public Expr plus(Expr other) {
    return apply("AddV2", other);
  }

  public Expr plus(double other) {
    return plus(number(other));
  }

  public Expr minus(Expr other) {
    return apply("Sub", other);
  }

  public Expr times(Expr other) {
    return apply("Mul", other);
  }

  public Expr times(double other) {
    return other == 1 ? this : times(number(other));
  }

  public Expr over(Expr other) {
    return apply("RealDiv", other);
  }

  public Expr negated() {
    return apply("Neg");
  }

  public Expr squared() {
    return apply("Square");
  }

  public Expr sqrt() {
    return apply("Sqrt");
  }

  public Expr abs() {
    return apply("Abs");
  }

  public Expr floor() {
    return apply("Floor");
  }

  /** On a tie the gradient goes to this. */
  public Expr min(Expr other) {
    return apply("Minimum", other);
  }

  /** On a tie the gradient goes to this. */
  public Expr max(Expr other) {
    return apply("Maximum", other);
  }

  public Expr clamp(double low, double high) {
    return max(number(low)).min(number(high));
  }

  public static Expr sum(List<Expr> terms) {
    return terms.stream().reduce(Expr::plus).orElseThrow();
  }

  // Logic

  public Expr below(Expr other) {
    return apply("Less", other);
  }

  public Expr above(Expr other) {
    return apply("Greater", other);
  }

  public Expr atMost(Expr other) {
    return apply("LessEqual", other);
  }

  public Expr is(double value) {
    return apply("Equal", number(value));
  }

  public Expr isFinite() {
    return apply("IsFinite");
  }

  public Expr and(Expr other) {
    return apply("LogicalAnd", other);
  }

  public Expr or(Expr other) {
    return apply("LogicalOr", other);
  }

  public Expr not() {
    return apply("LogicalNot");
  }

  /** {@code then} where this is true, and {@code otherwise} elsewhere. */
  public Expr select(Expr then, Expr otherwise) {
    return apply("SelectV2", then, otherwise);
  }

  /** This where the condition holds, and 0 elsewhere. */
  public Expr onlyWhere(Expr condition) {
    return condition.select(this, number(0));
  }

  // Types and shapes

  public Expr cast(DataType target) {
    return target == type()
        ? this
        : Node.of(tf, "Cast").inputs(this).with(op -> op.setAttr("DstT", target)).output();
  }

  public Expr zeros() {
    return apply("ZerosLike");
  }

  /** The same value, through which no gradient passes. */
  public Expr stopGradient() {
    return apply("StopGradient");
  }

  public Expr shape() {
    return apply("Shape");
  }

  public Expr reshape(long... shape) {
    return apply(
        "Reshape",
        Constants.shared(tf, List.of("shape", Arrays.toString(shape)), () -> tf.constant(shape)));
  }

  /** States that this has the shape of another. */
  public Expr shapedLike(Expr other) {
    return apply("Reshape", other.shape().stopGradient());
  }

  public Expr broadcastLike(Expr other) {
    return apply("BroadcastTo", other.shape());
  }

  /** The adjoint of broadcasting {@code input} to this shape. */
  public Expr summedLike(Expr input) {
    if (Constants.has(input)) {
      // No user holds a shared constant, so its gradient is never fetched.
      return input;
    }
    Expr axes = Node.of(tf, "BroadcastGradientArgs").inputs(input.shape(), shape()).output();
    return apply("Sum", axes).apply("Reshape", input.shape());
  }

  /** A reduction such as {@code Sum} over the grid's first axes, which stay with size 1. */
  public Expr reduce(String type, int axes) {
    return Node.of(tf, type)
        .inputs(this, of(tf, tf.constant(IntStream.range(-axes, 0).toArray())))
        .with(op -> op.setAttr("keep_dims", true))
        .output();
  }

  /** A reduction over the batch, which stays with size 1. */
  public Expr reduceBatch(String type) {
    return Node.of(tf, type)
        .inputs(this, of(tf, tf.constant(0)))
        .with(op -> op.setAttr("keep_dims", true))
        .output();
  }

  /** The flat indices, in int32, at which this is true. */
  public Expr indices() {
    return reshape(-1)
        .stopGradient()
        .apply("Where")
        .cast(DataType.DT_INT32)
        .reshape(-1)
        .stopGradient();
  }

  /** The adjoint of a flat gather: each value is added at its index, among {@code count} zeros. */
  public Expr summedAt(Expr indices, Expr count) {
    return apply("UnsortedSegmentSum", indices.stopGradient(), count.stopGradient());
  }

  /** Where each row of the last axis starts in the flat array, if the rows have this length. */
  public Expr rowStarts(Expr length) {
    Expr leading = shape().stopGradient().lower(0);
    Expr rows = leading.reduce("Prod", 1).reshape();
    return rows.number(0)
        .apply("Range", rows, rows.number(1))
        .times(length)
        .apply("Reshape", concat(0, leading, rows.number(1).reshape(1)));
  }

  /** The elements at these indices of the array's axis, counted from the front. */
  public Expr gather(Expr indices, int arrayAxis) {
    return apply("GatherV2", indices, of(tf, tf.constant(arrayAxis)));
  }

  /** Joins equal shapes along a new last axis. */
  public static Expr stack(List<Expr> parts) {
    return Node.of(parts.get(0).tf, "Pack")
        .inputList(parts)
        .with(op -> op.setAttr("axis", -1))
        .output();
  }

  /** Splits the last axis, which has this size. */
  public List<Expr> unstack(int count) {
    return Node.of(tf, "Unpack")
        .inputs(this)
        .with(op -> op.setAttr("num", count).setAttr("axis", -1))
        .outputs();
  }

  // Neighbours along an axis

  /** Without so many samples at the start and the end. */
  public Expr trimmed(int axis, int atStart, int atEnd) {
    return middle(axis, atStart, REST, atEnd);
  }

  /** One sample, counted from the start. The axis stays. */
  public Expr at(int axis, int index) {
    return middle(axis, index, 1, REST);
  }

  /** The middle of three parts. The gradient of a split is many times faster than a slice's. */
  private Expr middle(int axis, int... sizes) {
    return Node.of(tf, "SplitV")
        .inputs(this, of(tf, tf.constant(sizes)), of(tf, tf.constant(-1 - axis)))
        .with(op -> op.setAttr("num_split", sizes.length))
        .outputs()
        .get(1);
  }

  public static Expr concat(int axis, Expr... parts) {
    Ops tf = parts[0].tf;
    return Node.of(tf, "ConcatV2")
        .inputList(List.of(parts))
        .inputs(of(tf, tf.constant(-1 - axis)))
        .output();
  }

  public static Expr concat(int axis, List<Expr> parts) {
    return parts.size() == 1 ? parts.get(0) : concat(axis, parts.toArray(Expr[]::new));
  }

  public Expr first(int axis) {
    return at(axis, 0);
  }

  public Expr last(int axis) {
    return middle(axis, REST, 1, 0);
  }

  /** The lower of each two neighbours. */
  public Expr lower(int axis) {
    return trimmed(axis, 0, 1);
  }

  /** The upper of each two neighbours. */
  public Expr upper(int axis) {
    return trimmed(axis, 1, 0);
  }

  public Expr difference(int axis) {
    return upper(axis).minus(lower(axis));
  }

  public Expr midpoints(int axis) {
    return lower(axis).plus(upper(axis)).times(0.5);
  }

  /** One more sample on each side: the far one if periodic, else the nearest again. */
  public Expr extended(int axis, boolean periodic) {
    return periodic
        ? concat(axis, last(axis), this, first(axis))
        : concat(axis, first(axis), this, last(axis));
  }

  /** One more sample on each side: the far one if periodic, else 0. */
  public Expr zeroExtended(int axis, boolean periodic) {
    if (periodic) {
      return extended(axis, true);
    }
    Expr zeros = first(axis).zeros();
    return concat(axis, zeros, this, zeros);
  }

  /** Appends the first sample after the last, as a periodic axis stores its faces. */
  public Expr wrapped(int axis) {
    return concat(axis, this, first(axis));
  }
}
