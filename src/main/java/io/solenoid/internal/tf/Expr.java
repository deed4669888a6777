package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import io.solenoid.internal.program.Symbol;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TType;

/**
 * An operand with stock ops as methods, so that a formula reads from left to right.
 *
 * <p>An {@code axis} is a grid's: 0 is x, the last axis of the array. Without a fusion nothing here
 * asks for a static shape, so all of it works inside a gradient rule. While a {@link Fusion} is
 * open, most methods only note a formula.
 */
public final class Expr {
  /** As the size of a part: what the others leave. */
  private static final int REST = -1;

  private final Ops tf;

  /** The tensor; or null for a formula that is not built yet. */
  final @Nullable Output<?> tensor;

  final @Nullable Symbol symbol;

  /** That of a formula. */
  final int rank;

  /** Whether a first axis of unknown size is known to be the batch. */
  final boolean batched;

  Expr(Ops tf, Output<?> tensor, boolean batched) {
    this(tf, tensor, null, 0, batched);
  }

  Expr(Ops tf, Symbol symbol, int rank) {
    this(tf, null, symbol, rank, true);
  }

  private Expr(
      Ops tf, @Nullable Output<?> tensor, @Nullable Symbol symbol, int rank, boolean batched) {
    this.tf = tf;
    this.tensor = tensor;
    this.symbol = symbol;
    this.rank = rank;
    this.batched = batched;
  }

  public static Expr of(Ops tf, Operand<?> operand) {
    return operand instanceof Deferred<?> deferred
        ? deferred.value().in(tf)
        : new Expr(tf, operand.asOutput(), true);
  }

  /** The same value, with its further ops in another scope. */
  public Expr in(Ops other) {
    return new Expr(other, tensor, symbol, rank, batched);
  }

  public Ops tf() {
    return tf;
  }

  /** The tensor, with its static shape. A formula is built now. */
  public Output<?> output() {
    return tensor != null ? tensor : Fusion.shapedTensor(this);
  }

  /** Not for gradient rules. */
  public Shape staticShape() {
    return symbol != null ? Shape.of(symbol.extent().shape(rank)) : output().shape();
  }

  /** Whether its shape shows that it has one number for each batch entry, or one for all. */
  public boolean isUniform() {
    Shape shape = staticShape();
    return !shape.isUnknown()
        && IntStream.range(1, shape.numDimensions()).allMatch(a -> shape.get(a) == 1);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Expr that
        && Objects.equals(tensor, that.tensor)
        && Objects.equals(symbol, that.symbol)
        && rank == that.rank;
  }

  @Override
  public int hashCode() {
    return Objects.hash(tensor, symbol);
  }

  public static List<Expr> all(Ops tf, List<? extends Operand<?>> operands) {
    return operands.stream().map(operand -> of(tf, operand)).toList();
  }

  /** The operand, as the type that the caller knows it to have. */
  @SuppressWarnings("unchecked")
  public <T extends TType> Operand<T> operand() {
    return (Operand<T>) (tensor == null && Fusion.isOn(tf) ? new Deferred<>(this) : output());
  }

  /** The operands, as the type that the caller knows them to have. */
  public static <T extends TType> List<Operand<T>> operands(List<Expr> values) {
    return values.stream().map(Expr::<T>operand).toList();
  }

  /** For a variable, the type of its value. */
  public DataType type() {
    if (symbol != null) {
      return Formulas.dataType(symbol.type());
    }
    return switch (output().dataType()) {
      case DT_FLOAT_REF -> DataType.DT_FLOAT;
      case DT_DOUBLE_REF -> DataType.DT_DOUBLE;
      default -> output().dataType();
    };
  }

  /** A scalar of this type. */
  public Expr number(double value) {
    return number(tf, type(), value);
  }

  public static Expr number(Ops tf, DataType type, double value) {
    Expr noted = Formulas.constant(tf, type, new long[0], value);
    return noted != null
        ? noted
        : Constants.shared(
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
    List<Expr> inputs = Lists.join(List.of(this), List.of(others));
    Expr noted = Formulas.apply(type, inputs);
    if (noted != null) {
      return noted;
    }
    Supplier<Operand<?>> op = () -> Node.of(tf, type).inputs(this).inputs(others).output().output();
    return Constants.ARITHMETIC.contains(type) && inputs.stream().allMatch(Constants::has)
        ? Constants.shared(tf, List.of(type, inputs.stream().map(Expr::output).toList()), op)
        : new Expr(tf, op.get().asOutput(), false);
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

  public Expr reciprocal() {
    return apply("Reciprocal");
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
    Expr noted = target == type() ? this : Formulas.cast(this, target);
    return noted != null
        ? noted
        : Node.of(tf, "Cast").inputs(this).with(op -> op.setAttr("DstT", target)).output();
  }

  /** Zeros of its shape, which do not depend on its values. */
  public Expr zeros() {
    return stopGradient().apply("ZerosLike");
  }

  /**
   * The same value, through which no gradient passes. A cut in the wrong place gives a wrong
   * gradient in silence, so each goes through one of the methods below, which say why it is right.
   */
  private Expr stopGradient() {
    return apply("StopGradient");
  }

  /**
   * A mask, an index, a count or a sign, or a number that only decides one. The result is piecewise
   * constant in it.
   */
  public Expr discreteChoice() {
    return stopGradient();
  }

  /** Where an iteration starts. Its converged result does not depend on that. */
  public Expr initialGuess() {
    return stopGradient();
  }

  /**
   * A number for a check, a report or the choice of dt. No field of a given step is computed from
   * it.
   */
  public Expr diagnostic() {
    return stopGradient();
  }

  /**
   * Numbers that no input reaches, so that backpropagation need not enter the ops that make them.
   */
  public Expr fixedTable() {
    return stopGradient();
  }

  /**
   * A value by which the result's derivative is 0, or below rounding: an offset that cancels, the
   * place of a minimum, or the size of a negligible perturbation.
   */
  public Expr withoutInfluence() {
    return stopGradient();
  }

  /**
   * A term that is subtracted for its value alone, so that the gradient is that of the rest:
   * rounding noise, or the other side of a kink.
   */
  public Expr straightThrough() {
    return stopGradient();
  }

  public Expr shape() {
    return apply("Shape");
  }

  public Expr reshape(long... shape) {
    Expr noted = Formulas.reshape(this, shape);
    return noted != null
        ? noted
        : apply(
            "Reshape",
            Constants.shared(
                tf, List.of("shape", Arrays.toString(shape)), () -> tf.constant(shape)));
  }

  /**
   * States the shape that a kernel's result has, with -1 for a batch of unknown size. A fusion
   * needs no op for that.
   */
  public Expr known(long... shape) {
    Expr noted = Formulas.known(this, shape, Symbol.Role.FIELD);
    return noted != null ? noted : reshape(shape);
  }

  /** The same for an array that batch entries may share, and whose gradient is seldom wanted. */
  public Expr knownParameter(long... shape) {
    Expr noted = Formulas.known(this, shape, Symbol.Role.PARAMETER);
    return noted != null ? noted : reshape(shape);
  }

  /** States that the first axis is the batch. */
  Expr batched() {
    return new Expr(tf, tensor, symbol, rank, true);
  }

  /** States that this has the shape of another. */
  public Expr shapedLike(Expr other) {
    return apply("Reshape", other.shape().discreteChoice());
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
    Expr noted = Formulas.reduce(this, type, axes);
    return noted != null
        ? noted
        : Node.of(tf, type)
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
        .discreteChoice()
        .apply("Where")
        .cast(DataType.DT_INT32)
        .reshape(-1)
        .discreteChoice();
  }

  /** The adjoint of a flat gather: each value is added at its index, among {@code count} zeros. */
  public Expr summedAt(Expr indices, Expr count) {
    return apply("UnsortedSegmentSum", indices.discreteChoice(), count.discreteChoice());
  }

  /** Where each row of the last axis starts in the flat array, if the rows have this length. */
  public Expr rowStarts(Expr length) {
    Expr leading = shape().discreteChoice().lower(0);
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
    Expr noted = Formulas.middle(this, axis, sizes);
    return noted != null
        ? noted
        : Node.of(tf, "SplitV")
            .inputs(this, of(tf, tf.constant(sizes)), of(tf, tf.constant(-1 - axis)))
            .with(op -> op.setAttr("num_split", sizes.length))
            .outputs()
            .get(1);
  }

  public static Expr concat(int axis, Expr... parts) {
    Ops tf = parts[0].tf;
    Expr noted = Formulas.concat(axis, List.of(parts));
    return noted != null
        ? noted
        : Node.of(tf, "ConcatV2")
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
