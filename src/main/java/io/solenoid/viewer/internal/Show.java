package io.solenoid.viewer.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.render.Outlines;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the page shows. One thread uses it. */
public interface Show extends AutoCloseable {
  /** The name of a field that holds the magnitude of a gradient. */
  String SENSITIVITY = "sensitivity";

  /**
   * Fields on one grid. A field is asked for only if it is shown; {@code first} is shown until a
   * person chooses.
   */
  record Pane(
      String label,
      Grid grid,
      List<String> names,
      Function<String, FieldArray> fields,
      @Nullable Supplier<FieldArray> solid,
      Optional<String> first,
      Supplier<@Nullable Outlines> outlines) {
    /** Its obstacles are whole cells. */
    public Pane(
        String label,
        Grid grid,
        List<String> names,
        Function<String, FieldArray> fields,
        @Nullable Supplier<FieldArray> solid,
        Optional<String> first) {
      this(label, grid, names, fields, solid, first, () -> null);
    }
  }

  /**
   * A command that does not apply is ignored. It may tell the pages of slow work through {@code
   * busy}.
   */
  void obey(Command command, Consumer<String> busy);

  /** Returns whether there is something new to see. */
  boolean advance();

  List<Pane> panes();

  /** Numbers that go with the frame. */
  Map<String, Object> figures();

  /** What the page's controls show. */
  Map<String, Object> state();

  /** A file that the page can save, by its fixed name. */
  Optional<byte[]> save(String name) throws IOException;

  @Override
  void close();
}
