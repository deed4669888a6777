package io.solenoid.scene;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** Reads the physical numbers of a scene. Each range among them becomes a draw, or an operand. */
class Numbers {
  /** Those met so far, by their key's path. */
  final Map<String, Range> ranges = new LinkedHashMap<>();

  private final ToDoubleBiFunction<String, Range> draw;

  Numbers(ToDoubleBiFunction<String, Range> draw) {
    this.draw = draw;
  }

  final double fixed(Entry entry) {
    Range range = Range.of(entry);
    if (!isRange(entry)) {
      return range.low();
    }
    ranges.put(entry.path, range);
    return draw.applyAsDouble(entry.path, range);
  }

  Value number(Entry entry) {
    return Value.of(fixed(entry));
  }

  final Value positive(Entry entry) {
    if (Range.of(entry).low() <= 0) {
      throw entry.error(
          "must be more than 0, not "
              + (isRange(entry) ? Range.of(entry).low() : entry.text())
              + ".");
    }
    return number(entry);
  }

  Value vector(Entry entry, int dims) {
    return Value.of(entry.components(dims).stream().mapToDouble(this::fixed).toArray());
  }

  private static boolean isRange(Entry entry) {
    return entry.kind == Entry.Kind.KEYS;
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
    Value number(Entry entry) {
      return isRange(entry) ? Value.of(operand(entry).<TFloating>operand()) : super.number(entry);
    }

    @Override
    Value vector(Entry entry, int dims) {
      List<Entry> items = entry.components(dims);
      return items.stream()
          .filter(Numbers::isRange)
          .findFirst()
          .map(ranged -> operand(ranged).zeros().stopGradient())
          .map(
              zeros ->
                  Lists.of(
                      dims,
                      a ->
                          isRange(items.get(a))
                              ? operand(items.get(a))
                              : zeros.plus(items.get(a).number())))
          .map(components -> Value.of(Expr.stack(components).<TFloating>operand()))
          .orElseGet(() -> super.vector(entry, dims));
    }

    private Expr operand(Entry entry) {
      Operand<?> operand = given.get(entry.path);
      if (operand == null) {
        throw entry.error(
            "this range has no operand. Give one for each of the scene's parameters.");
      }
      return Expr.of(tf, operand);
    }
  }
}
