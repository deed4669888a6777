package io.solenoid.viewer.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The fields that a user's own program hands over. Only the newest are kept. */
public final class OwnFields implements Show {
  private record Handed(int number, Pane pane) {}

  private final AtomicReference<@Nullable Handed> newest = new AtomicReference<>();
  private @Nullable Handed shown;

  /** Any thread may call this. */
  public void offer(Pane pane) {
    newest.updateAndGet(last -> new Handed(last == null ? 1 : last.number + 1, pane));
  }

  /** The first batch entry of each field, after checking its shape. */
  public static Pane pane(Grid grid, Map<String, FieldArray> fields) {
    if (fields.isEmpty()) {
      throw new IllegalArgumentException("Give at least one field to show.");
    }
    boolean moving = fields.keySet().containsAll(Lists.of(grid.dims(), Velocity::name));
    Map<String, FieldArray> own = new LinkedHashMap<>(fields);
    own.replaceAll(
        (name, field) -> {
          int axis = moving ? Lists.of(grid.dims(), Velocity::name).indexOf(name) : -1;
          long[] shape = axis < 0 ? grid.cellShape() : grid.faceShape(axis);
          FieldArray first =
              field.shape().length == shape.length + 1 && field.size() > 0 ? field.entry(0) : field;
          if (!Arrays.equals(first.shape(), shape)) {
            throw new IllegalArgumentException(
                "The field '%s' is %s, but on a %s grid it must be %s, with or without a batch axis. Give all components of a velocity."
                    .formatted(name, field, grid, Arrays.toString(shape)));
          }
          return first;
        });
    return new Pane("", grid, List.copyOf(own.keySet()), own::get, null, Optional.empty());
  }

  @Override
  public void obey(Command command, Consumer<String> busy) {}

  @Override
  public boolean advance() {
    Handed last = shown;
    shown = newest.get();
    return !Objects.equals(last, shown);
  }

  @Override
  public List<Pane> panes() {
    return shown == null ? List.of() : List.of(shown.pane);
  }

  @Override
  public Map<String, Object> figures() {
    return Map.of("step", shown == null ? 0 : shown.number);
  }

  @Override
  public Map<String, Object> state() {
    return Map.of("tools", List.of());
  }

  @Override
  public Optional<byte[]> save(String name) {
    return Optional.empty();
  }

  @Override
  public void close() {}
}
