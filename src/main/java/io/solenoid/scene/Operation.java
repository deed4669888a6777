package io.solenoid.scene;

import io.solenoid.internal.tf.Expr;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/**
 * An operator or a function of an expression, on numbers and on operands. Unary ones ignore their
 * second argument.
 */
record Operation(int arity, DoubleBinaryOperator onNumbers, BinaryOperator<Expr> onOperands) {
  static final Operation NEGATE = new Operation(1, (a, b) -> -a, (a, b) -> a.negated());

  static final Operation SUBTRACT = new Operation(2, (a, b) -> a - b, Expr::minus);

  static final Operation POWER = new Operation(2, Math::pow, (a, b) -> a.apply("Pow", b));

  static final Map<String, Operation> INFIX =
      Map.of(
          "+", new Operation(2, Double::sum, Expr::plus),
          "-", SUBTRACT,
          "*", new Operation(2, (a, b) -> a * b, Expr::times),
          "/", new Operation(2, (a, b) -> a / b, Expr::over),
          "^", POWER);

  static final Map<String, Operation> FUNCTIONS =
      new TreeMap<>(
          Map.ofEntries(
              stock("Sin", Math::sin),
              stock("Cos", Math::cos),
              stock("Tan", Math::tan),
              stock("Asin", Math::asin),
              stock("Acos", Math::acos),
              stock("Atan", Math::atan),
              stock("Sinh", Math::sinh),
              stock("Cosh", Math::cosh),
              stock("Tanh", Math::tanh),
              stock("Exp", Math::exp),
              stock("Log", Math::log),
              stock("Sqrt", Math::sqrt),
              stock("Abs", Math::abs),
              Map.entry(
                  "floor",
                  new Operation(1, (a, b) -> Math.floor(a), (a, b) -> a.floor().discreteChoice())),
              Map.entry(
                  "step",
                  new Operation(
                      1,
                      (a, b) -> a >= 0 ? 1 : 0,
                      (a, b) -> a.number(0).atMost(a).cast(a.type()).discreteChoice())),
              Map.entry("atan2", new Operation(2, Math::atan2, (a, b) -> a.apply("Atan2", b))),
              Map.entry("min", new Operation(2, Math::min, Expr::min)),
              Map.entry("max", new Operation(2, Math::max, Expr::max))));

  private static Map.Entry<String, Operation> stock(String op, DoubleUnaryOperator function) {
    return Map.entry(
        op.toLowerCase(Locale.ROOT),
        new Operation(1, (a, b) -> function.applyAsDouble(a), (a, b) -> a.apply(op)));
  }
}
