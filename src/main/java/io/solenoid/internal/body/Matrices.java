package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.value.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.proto.DataType;

/**
 * Stock ops on matrices with a row for each sample, contact or body, of all batch entries. The
 * number of rows is known only in a run.
 */
final class Matrices {
  private Matrices() {}

  /**
   * Tables of the bodies as the columns of a matrix.
   *
   * @param zeros a table with the whole batch
   */
  static Expr ofTables(List<Expr> tables, Expr zeros, int count) {
    Expr all =
        Expr.concat(
            0, tables.stream().map(table -> table.plus(zeros).reshape(-1, count, 1)).toList());
    return Fusion.tensors(List.of(all.reshape(-1, tables.size()))).get(0);
  }

  /** The inverse of {@link #ofTables}. */
  static List<Expr> tables(Expr matrix, int columns, Expr zeros, int count) {
    long batch = Lattice.batchOf(zeros);
    Expr all =
        Node.of(matrix.tf(), "Reshape")
            .inputs(
                matrix,
                Expr.of(matrix.tf(), matrix.tf().constant(new long[] {batch, count, columns})))
            .output()
            .knownParameter(batch, count, columns)
            .in(zeros.tf());
    return Lists.of(columns, c -> all.at(0, c).reshape(zeros.staticShape().asArray()));
  }

  /** A column of whole numbers as indices. */
  static Expr indices(Expr column) {
    return column.discreteChoice().cast(DataType.DT_INT32).reshape(-1).discreteChoice();
  }

  static Expr rowCount(Expr matrix) {
    return matrix.discreteChoice().shape().first(0).reshape();
  }

  /** Row by row. */
  static Expr dot(Expr a, Expr b) {
    return a.times(b).reduce("Sum", 1);
  }

  /** Rows of unit length. A row of zeros stays. */
  static Expr normalised(Expr vectors) {
    return vectors.over(dot(vectors, vectors).plus(1e-24).sqrt());
  }

  /** Row by row, as {@link Vectors#moment}. */
  static Expr moment(Expr a, Expr b, int dims) {
    return Expr.concat(
        0, Vectors.moment(Lists.of(dims, c -> a.at(0, c)), Lists.of(dims, c -> b.at(0, c))));
  }

  /** Offsets, each to the nearest image along the periodic axes. */
  static Expr wrapped(FieldFactory factory, Lattice cells, Expr offsets) {
    if (!cells.periodic().contains(true)) {
      return offsets;
    }
    double[] periods =
        IntStream.range(0, cells.dims())
            .mapToDouble(a -> cells.isPeriodic(a) ? cells.grid().size(a) : 0)
            .toArray();
    Expr inverse = factory.vector(Arrays.stream(periods).map(x -> x > 0 ? 1 / x : 0).toArray());
    return offsets.minus(
        offsets.times(inverse).plus(0.5).floor().discreteChoice().times(factory.vector(periods)));
  }

  /** In blocks of so many columns. */
  static List<Expr> split(Expr matrix, int... widths) {
    return Node.of(matrix.tf(), "SplitV")
        .inputs(
            matrix,
            Expr.of(matrix.tf(), matrix.tf().constant(widths)),
            Expr.of(matrix.tf(), matrix.tf().constant(1)))
        .with(op -> op.setAttr("num_split", widths.length))
        .outputs();
  }
}
