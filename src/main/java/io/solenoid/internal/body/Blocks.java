package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * A matrix for each body that acts on generalised vectors, such as its mass.
 *
 * @param translation the diagonal for the axes
 * @param rotation a symmetric matrix, 1 by 1 in 2D
 */
record Blocks(List<Expr> translation, List<List<Expr>> rotation) {
  List<Expr> times(List<Expr> vector) {
    List<Expr> spin = vector.subList(translation.size(), vector.size());
    return Lists.join(
        Lists.of(translation.size(), a -> translation.get(a).times(vector.get(a))),
        Lists.of(rotation.size(), row -> Vectors.dot(rotation.get(row), spin)));
  }

  Blocks map(UnaryOperator<Expr> linear, UnaryOperator<Expr> angular) {
    return new Blocks(
        translation.stream().map(linear).toList(),
        rotation.stream().map(row -> row.stream().map(angular).toList()).toList());
  }

  Blocks plusDiagonal(Expr linear, Expr angular) {
    return new Blocks(
        translation.stream().map(linear::plus).toList(),
        Lists.of(
            rotation.size(),
            i ->
                Lists.of(
                    rotation.size(),
                    j -> i == j ? rotation.get(i).get(j).plus(angular) : rotation.get(i).get(j))));
  }

  Expr angularTrace() {
    return Expr.sum(Lists.of(rotation.size(), i -> rotation.get(i).get(i)));
  }

  /** Of the whole matrix, row by row. */
  List<Expr> entries() {
    int dims = translation.size();
    int size = dims + rotation.size();
    return Lists.of(
        size * size,
        k -> {
          int i = k / size;
          int j = k % size;
          return i >= dims && j >= dims
              ? rotation.get(i - dims).get(j - dims)
              : i == j ? translation.get(i) : translation.get(0).number(0);
        });
  }

  /** A mass with the inertia that it has about a point at this arm from its centre. */
  Blocks shifted(List<Expr> arm) {
    Expr mass = translation.get(0);
    Expr squared = Vectors.dot(arm, arm);
    int size = rotation.size();
    BiFunction<Integer, Integer, Expr> added =
        (i, j) ->
            size == 1
                ? squared
                : (i.equals(j) ? squared : mass.number(0)).minus(arm.get(i).times(arm.get(j)));
    return new Blocks(
        translation,
        Lists.of(
            size,
            i -> Lists.of(size, j -> rotation.get(i).get(j).plus(added.apply(i, j).times(mass)))));
  }

  /**
   * The inverse on the free degrees of freedom, and 0 on the others.
   *
   * @param free a generalised vector of ones and zeros
   */
  Blocks inverse(List<Expr> free) {
    int dims = translation.size();
    int size = rotation.size();
    BiFunction<Integer, Integer, Expr> both =
        (i, j) -> free.get(dims + i).times(free.get(dims + j));
    // A locked row keeps only its diagonal entry.
    BiFunction<Integer, Integer, Expr> entry =
        (i, j) ->
            i % 3 == j % 3
                ? rotation.get(i % 3).get(j % 3)
                : rotation.get(i % 3).get(j % 3).times(both.apply(i % 3, j % 3));
    BiFunction<Integer, Integer, Expr> cofactor =
        (i, j) ->
            size == 1
                ? free.get(0).number(1)
                : entry
                    .apply(i + 1, j + 1)
                    .times(entry.apply(i + 2, j + 2))
                    .minus(entry.apply(i + 1, j + 2).times(entry.apply(i + 2, j + 1)));
    Expr determinant = Expr.sum(Lists.of(size, j -> entry.apply(0, j).times(cofactor.apply(0, j))));
    return new Blocks(
        Lists.of(dims, a -> free.get(a).over(translation.get(a))),
        Lists.of(
            size,
            i ->
                Lists.of(
                    size, j -> cofactor.apply(i, j).times(both.apply(i, j)).over(determinant))));
  }
}
