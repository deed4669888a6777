package io.solenoid.internal.value;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import java.util.function.BiFunction;

/** A matrix of 2 by 2 or 3 by 3 arrays, by its rows. */
public record SmallMatrix(List<List<Expr>> rows) {
  public static SmallMatrix of(int size, BiFunction<Integer, Integer, Expr> entry) {
    return new SmallMatrix(Lists.of(size, i -> Lists.of(size, j -> entry.apply(i, j))));
  }

  public Expr determinant() {
    return Expr.sum(Lists.of(rows.size(), j -> rows.get(0).get(j).times(cofactor(0, j))));
  }

  /** By Cramer's rule, with a determinant of at least this. */
  public List<Expr> solve(List<Expr> right, Expr leastDeterminant) {
    Expr inverse = determinant().max(leastDeterminant).reciprocal();
    return Lists.of(
        rows.size(),
        j ->
            Expr.sum(Lists.of(rows.size(), i -> cofactor(i, j).times(right.get(i))))
                .times(inverse));
  }

  private Expr cofactor(int i, int j) {
    if (rows.size() == 2) {
      Expr opposite = rows.get(1 - i).get(1 - j);
      return i == j ? opposite : opposite.negated();
    }
    List<Expr> next = rows.get((i + 1) % 3);
    List<Expr> last = rows.get((i + 2) % 3);
    return next.get((j + 1) % 3)
        .times(last.get((j + 2) % 3))
        .minus(next.get((j + 2) % 3).times(last.get((j + 1) % 3)));
  }
}
