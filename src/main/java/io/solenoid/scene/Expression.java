package io.solenoid.scene;

import io.solenoid.internal.tf.Expr;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Arithmetic on the coordinates, the time and a scene's ranges. Constants are already replaced. */
sealed interface Expression {
  /** The names of the variables, in the order in which {@link #at} takes them. */
  List<String> VARIABLES = List.of("x", "y", "z", "t");

  int TIME = 3;

  record Literal(double value) implements Expression {}

  record Variable(int index) implements Expression {}

  /** A range, which each run draws from. */
  record Drawn(Entry range) implements Expression {}

  /** The second argument of a unary operation is a literal. */
  record Call(Operation operation, Expression first, Expression second) implements Expression {}

  /** The call, or its result if that is known. */
  static Expression call(Operation operation, Expression first, Expression second) {
    return first instanceof Literal a && second instanceof Literal b
        ? new Literal(operation.onNumbers().applyAsDouble(a.value, b.value))
        : new Call(operation, first, second);
  }

  default Stream<Expression> leaves() {
    return this instanceof Call call
        ? Stream.concat(call.first.leaves(), call.second.leaves())
        : Stream.of(this);
  }

  default boolean inSpace() {
    return leaves().anyMatch(leaf -> leaf instanceof Variable variable && variable.index != TIME);
  }

  default boolean inTime() {
    return leaves().anyMatch(new Variable(TIME)::equals);
  }

  default boolean isDrawn() {
    return leaves().anyMatch(Drawn.class::isInstance);
  }

  /** With each variable or range replaced by what this gives for it. */
  default Expression replacing(UnaryOperator<Expression> leaf) {
    return this instanceof Call call
        ? call(call.operation, call.first.replacing(leaf), call.second.replacing(leaf))
        : leaf.apply(this);
  }

  default Expression withDraws(ToDoubleFunction<Entry> draw) {
    return replacing(
        leaf -> leaf instanceof Drawn drawn ? new Literal(draw.applyAsDouble(drawn.range)) : leaf);
  }

  default Expression atStart() {
    return replacing(leaf -> leaf.equals(new Variable(TIME)) ? new Literal(0) : leaf);
  }

  /** Its value for these variables. Requires that the ranges were drawn. */
  default double at(double[] variables) {
    if (this instanceof Call call) {
      return call.operation
          .onNumbers()
          .applyAsDouble(call.first.at(variables), call.second.at(variables));
    }
    return this instanceof Variable variable ? variables[variable.index] : ((Literal) this).value;
  }

  /** Its ops, given those of its leaves. */
  default Expr build(Function<Expression, Expr> leaf) {
    // A product costs a small part of what a general power does.
    if (this instanceof Call call
        && call.operation.equals(Operation.POWER)
        && call.second instanceof Literal power
        && power.value() == 2) {
      return call.first.build(leaf).squared();
    }
    return this instanceof Call call
        ? call.operation.onOperands().apply(call.first.build(leaf), call.second.build(leaf))
        : leaf.apply(this);
  }
}
