package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import io.solenoid.internal.program.Extent;
import java.util.List;
import org.tensorflow.proto.DataType;

/**
 * Tables with a row for each batch entry, or one for all: {@code [batch or 1, 1, 1, columns]}, with
 * the rank of a field. A column is named by a whole number in the fields' precision.
 */
public final class Columns {
  private Columns() {}

  /** Of these numbers, each shaped to broadcast against a field. */
  public static Expr of(FieldFactory factory, List<Expr> numbers) {
    Table table = new Table(factory);
    numbers.forEach(table::add);
    return table.build();
  }

  /** Tables side by side. */
  public static Expr joined(List<Expr> tables) {
    Expr noted = tables.size() == 1 ? tables.get(0).batched() : Formulas.concat(0, tables);
    if (noted != null) {
      return noted;
    }
    Expr zeros = Expr.sum(tables.stream().map(table -> table.zeros().first(0)).toList());
    return Expr.concat(0, tables.stream().map(zeros::plus).toList()).batched();
  }

  /** For each sample, the number in its column. */
  public static Expr pick(FieldFactory factory, Expr table, int count, Expr columns) {
    Formulas.Operands given = Formulas.Operands.of(List.of(table, columns), false);
    if (given != null) {
      return new Expr(
          table.tf(), given.symbols().pick(given.first(), given.all().get(1)), given.rank());
    }
    return table.reshape(-1).gather(places(factory, table, count, columns), 0).batched();
  }

  /** The table of each column's sum over the samples that name it. */
  public static Expr sums(FieldFactory factory, Expr values, int count, Expr columns) {
    Formulas.Operands given =
        Formulas.Operands.of(List.of(values.plus(columns.zeros()), columns), false);
    if (given != null) {
      Extent all = given.first().extent();
      Extent table =
          new Extent(
              Lists.of(
                  Extent.AXES,
                  a ->
                      a == Extent.AXES - 1
                          ? count
                          : a == Extent.AXES - given.rank() ? all.get(a) : 1));
      return new Expr(
          values.tf(),
          given.symbols().sumAt(given.first(), given.all().get(1), table),
          given.rank());
    }
    Expr all = values.plus(columns.zeros());
    Expr table =
        all.discreteChoice()
            .reduce("Max", factory.dims())
            .zeros()
            .plus(factory.along(0, count, i -> 0));
    Expr places = places(factory, table, count, columns.plus(all.zeros()));
    return all.summedAt(places, table.apply("Size")).shapedLike(table).batched();
  }

  private static Expr places(FieldFactory factory, Expr table, int count, Expr columns) {
    Expr starts = table.rowStarts(Expr.of(factory.tf(), factory.tf().constant(count)));
    return columns.discreteChoice().cast(DataType.DT_INT32).plus(starts).discreteChoice();
  }
}
