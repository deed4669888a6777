package io.solenoid.internal.tf;

import io.solenoid.internal.program.Symbol;
import io.solenoid.internal.runtime.SharedConstants.Opcode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Assembles a table of {@link Columns}, column by column. Neighbours that are plain numbers become
 * one constant, and those from one source one slice, so the ops do not grow with their number.
 */
public final class Table {
  /**
   * A column of a source that has {@code width} of them; or without a source, a plain number.
   *
   * @param width 1 for a source that holds one number, for any column
   */
  private record Entry(@Nullable Expr source, int width, int column, double number) {
    boolean follows(Entry before) {
      return source == null
          ? before.source == null
          : source.equals(before.source) && (width == 1 || column == before.column + 1);
    }
  }

  private final FieldFactory factory;
  private final List<Entry> entries = new ArrayList<>();

  public Table(FieldFactory factory) {
    this.factory = factory;
  }

  public void add(double number) {
    entries.add(new Entry(null, 1, 0, number));
  }

  /** Adds one number for each batch entry, or one for all. */
  public void add(Expr number) {
    Symbol symbol = number.symbol;
    if (symbol != null && symbol.op() == Opcode.CONSTANT && symbol.extent().count() == 1) {
      add(symbol.values().get(0));
    } else {
      entries.add(new Entry(number, 1, 0, 0));
    }
  }

  /** Adds a column of what broadcasts to a table of this width. */
  public void add(Expr table, int width, int column) {
    entries.add(new Entry(table, width, column, 0));
  }

  public int width() {
    return entries.size();
  }

  /** Requires at least one column. */
  public Expr build() {
    List<Expr> runs = new ArrayList<>();
    for (int start = 0, end = 1; end <= entries.size(); end++) {
      if (end == entries.size() || !entries.get(end).follows(entries.get(end - 1))) {
        runs.add(joined(entries.subList(start, end)));
        start = end;
      }
    }
    return Columns.joined(runs);
  }

  private Expr joined(List<Entry> run) {
    Entry first = run.get(0);
    if (first.source == null) {
      return factory.along(0, run.size(), i -> run.get(i).number);
    }
    Expr source = first.source.cast(factory.type());
    if (first.width == 1) {
      return widened(factory.uniform(source), run.size());
    }
    Expr whole = widened(source, first.width);
    return run.size() == first.width
        ? whole
        : whole.trimmed(0, first.column, first.width - first.column - run.size());
  }

  private Expr widened(Expr source, int width) {
    return width == 1 ? source : source.plus(factory.along(0, width, i -> 0));
  }
}
