package io.solenoid.scene;

import io.solenoid.grid.Formula;
import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.FieldFunction;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** Reads the physical numbers of a scene. Each range among them becomes a draw, or an operand. */
class Numbers {
  /** Those met so far, by their key's path. */
  final Map<String, Range> ranges = new LinkedHashMap<>();

  private final ToDoubleBiFunction<String, Range> draw;

  Numbers(ToDoubleBiFunction<String, Range> draw) {
    this.draw = draw;
  }

  /** With the ranges drawn. */
  final Expression drawn(Expression expression) {
    return expression.withDraws(
        entry -> {
          ranges.put(entry.path, Range.of(entry));
          return draw.applyAsDouble(entry.path, Range.of(entry));
        });
  }

  final Value number(Entry entry) {
    return value(entry, entry.expression());
  }

  /** The value of an expression that was derived from an entry's. */
  Value value(Entry entry, Expression expression) {
    Expression known = drawn(expression);
    if (known instanceof Expression.Literal literal) {
      if (!Double.isFinite(literal.value())) {
        throw entry.error(entry.describe() + " is not finite for some draws. Narrow its ranges.");
      }
      return Value.of(literal.value());
    }
    return varying(known, new ClosedFormula(known));
  }

  final Value positive(Entry entry) {
    // The scene is also read with all ranges at each of their ends.
    Expression lowest = entry.expression().withDraws(range -> Range.of(range).low());
    if (lowest instanceof Expression.Literal literal && literal.value() <= 0) {
      throw entry.error(
          "must be more than 0, not "
              + (entry.kind == Entry.Kind.KEYS ? literal.value() : entry.text())
              + ".");
    }
    Value value = number(entry);
    entry.blame(() -> value.quantity().requireSteady("value"));
    return value;
  }

  final Value vector(Entry entry, int dims) {
    return vector(entry, dims, UnaryOperator.identity());
  }

  /** With each component's expression changed. */
  final Value vector(Entry entry, int dims, UnaryOperator<Expression> change) {
    return Value.vector(
        entry.components(dims).stream()
            .map(item -> value(item, change.apply(item.expression())))
            .toArray(Value[]::new));
  }

  private static Value varying(Expression expression, Formula formula) {
    if (!expression.inSpace()) {
      return Value.ofTime(formula);
    }
    return expression.inTime() ? Value.ofPlaceAndTime(formula) : Value.ofPlace(formula);
  }

  private static Expr leaf(Formula.Inputs given, Expression leaf) {
    if (leaf instanceof Expression.Literal) {
      return literal(given.tf(), leaf);
    }
    return Expr.of(
        given.tf(),
        switch (((Expression.Variable) leaf).index()) {
          case 0 -> given.x();
          case 1 -> given.y();
          case 2 -> given.z();
          default -> given.time();
        });
  }

  private static Expr literal(Ops tf, Expression literal) {
    return Expr.number(tf, DataType.DT_DOUBLE, ((Expression.Literal) literal).value());
  }

  private record ClosedFormula(Expression expression) implements Formula, FieldFunction.Closed {
    @Override
    public Operand<TFloating> at(Formula.Inputs given) {
      return expression.build(each -> leaf(given, each)).operand();
    }
  }

  /** Takes each range from an operand of shape {@code [batch]}. */
  static final class Operands extends Numbers {
    private final Ops tf;
    private final Map<String, ? extends Operand<? extends TFloating>> given;

    Operands(Ops tf, Map<String, ? extends Operand<? extends TFloating>> given) {
      super((path, range) -> range.low());
      this.tf = tf;
      this.given = given;
    }

    @Override
    Value value(Entry entry, Expression expression) {
      if (!expression.isDrawn()) {
        return super.value(entry, expression);
      }
      if (expression instanceof Expression.Drawn drawn) {
        return Value.of(operand(drawn));
      }
      if (expression.inSpace() || expression.inTime()) {
        return varying(
            expression,
            (Formula & FieldFunction.Uncontrolled)
                at ->
                    expression
                        .build(
                            each ->
                                each instanceof Expression.Drawn drawn
                                    ? Expr.of(at.tf(), at.number(Value.of(operand(drawn))))
                                    : leaf(at, each))
                        .<TFloating>operand());
      }
      return Value.of(
          expression
              .build(
                  each ->
                      each instanceof Expression.Drawn drawn
                          ? Expr.of(tf, operand(drawn)).cast(DataType.DT_DOUBLE)
                          : literal(tf, each))
              .<TFloating>operand());
    }

    private Operand<? extends TFloating> operand(Expression.Drawn drawn) {
      Operand<? extends TFloating> operand = given.get(drawn.range().path);
      if (operand == null) {
        throw drawn
            .range()
            .error("this range has no operand. Give one for each of the scene's parameters.");
      }
      return operand;
    }
  }
}
