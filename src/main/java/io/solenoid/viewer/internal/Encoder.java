package io.solenoid.viewer.internal;

import io.solenoid.grid.Grid;
import io.solenoid.internal.file.Json;
import io.solenoid.internal.render.Flow;
import io.solenoid.internal.render.Outlines;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Packs panes into a binary frame: the length of a JSON header as 32 bits, that header, and for
 * each pane a byte a cell, three signed bytes an arrow, and four 16-bit numbers a particle. All is
 * little-endian. link.js unpacks it.
 */
final class Encoder {
  /** The bytes up to this are levels; then come a liquid's air, and solids. */
  private static final int TOP = 253;

  private static final byte AIR = (byte) 254;
  private static final byte SOLID = (byte) 255;
  private static final int MOST_CELLS = 1 << 20;
  private static final int MOST_PARTICLES = 40_000;

  private String chosen = "";
  private boolean arrows;

  /**
   * The ends of the colour scales so far. They rise at once and sink slowly, so nothing flickers.
   */
  private final Map<String, Float> limits = new HashMap<>();

  @SuppressWarnings("ArrayRecordComponent")
  private record Header(
      String label,
      String field,
      String scale,
      float limit,
      int[] shape,
      double[] size,
      int[] arrows,
      int particles,
      boolean liquid,
      String outline) {}

  void obey(Command command) {
    switch (command.kind()) {
      case FIELD -> chosen = command.name();
      case ARROWS -> arrows = command.value() != 0;
      case SCENE -> {
        chosen = "";
        limits.clear();
      }
      case RESET, PROBE -> limits.clear();
      default -> {}
    }
  }

  Map<String, Object> state(List<Show.Pane> panes) {
    return Map.of(
        "fields", panes.isEmpty() ? List.of() : Layer.namesOf(panes.get(0)),
        "field", panes.isEmpty() ? "" : fieldOf(panes.get(0)),
        "arrows", arrows);
  }

  private String fieldOf(Show.Pane pane) {
    List<String> names = Layer.namesOf(pane);
    return names.contains(chosen) ? chosen : pane.first().orElse(names.get(0));
  }

  byte[] encode(List<Show.Pane> panes, Map<String, Object> figures) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    List<Header> headers = new ArrayList<>();
    panes.forEach(pane -> headers.add(encode(pane, headers.isEmpty(), body)));
    Map<String, Object> header = new LinkedHashMap<>(figures);
    header.put("panes", headers);
    byte[] text = Json.encode(header);
    return ByteBuffer.allocate(4 + text.length + body.size())
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(text.length)
        .put(text)
        .put(body.toByteArray())
        .array();
  }

  /** Panes that show the same field share the scale of the first. */
  private Header encode(Show.Pane pane, boolean first, ByteArrayOutputStream body) {
    Grid grid = pane.grid();
    boolean gradient = pane.names().contains(Show.SENSITIVITY);
    String field = gradient ? Show.SENSITIVITY : fieldOf(pane);
    Layer layer = Layer.of(pane, field);
    float[] fill = pane.names().contains("present") ? pane.fields().apply("fill").toFloats() : null;
    for (int cell = 0; fill != null && cell < fill.length; cell++) {
      layer.values()[cell] = fill[cell] > 0.5 ? layer.values()[cell] : 0;
    }
    float now = layer.limit();
    float limit =
        limits.merge(
            field,
            Float.isFinite(now) ? now : 0,
            (was, is) -> !first ? was : Math.max(is, 0.98f * was + 0.02f * is));
    int step = (int) Math.ceil(Math.pow((double) grid.cellCount() / MOST_CELLS, 1.0 / grid.dims()));
    float[] solid = pane.solid() == null ? null : pane.solid().get().toFloats();
    int[] cells = sampled(grid, step);
    byte[] bytes = levels(layer, limit, cells);
    for (int i = 0; i < cells.length; i++) {
      bytes[i] =
          solid != null && solid[cells[i]] > 0
              ? SOLID
              : fill != null && fill[cells[i]] <= 0.5 ? AIR : bytes[i];
    }
    body.writeBytes(bytes);
    int[] lattice =
        (arrows || gradient) && Layer.hasVelocity(pane) ? arrows(pane, fill, body) : new int[3];
    int particles =
        field.equals(Layer.PARTICLES) && fill != null ? particles(pane, limit, body) : 0;
    Outlines outlines = pane.outlines().get();
    return new Header(
        pane.label(),
        field,
        layer.scale().name().toLowerCase(Locale.ROOT),
        limit,
        shape(grid, step),
        IntStream.range(0, grid.dims()).mapToDouble(grid::size).toArray(),
        lattice,
        particles,
        fill != null,
        outlines == null ? "" : outlines.toSvgPath());
  }

  /** An amount is shown by its root, so that thin smoke shows. */
  private static byte[] levels(Layer layer, float limit, int[] cells) {
    byte[] bytes = new byte[cells.length];
    float[] values = layer.values();
    float inverse = limit > 0 ? 1 / limit : 0;
    for (int i = 0; i < cells.length; i++) {
      float share = values[cells[i]] * inverse;
      float level =
          layer.scale() == Layer.Scale.SIGNED
              ? (1 + share) / 2
              : layer.scale() == Layer.Scale.AMOUNT ? (float) Math.sqrt(share) : share;
      bytes[i] = (byte) Math.max(0, Math.min(TOP, (int) (level * TOP + 0.5f)));
    }
    return bytes;
  }

  private static int[] shape(Grid grid, int step) {
    return IntStream.range(0, 3)
        .map(a -> a < grid.dims() ? Math.max(1, grid.cells(a) / step) : 1)
        .toArray();
  }

  /** The cell in the middle of each block of about {@code step} cells an axis. */
  private static int[] sampled(Grid grid, int step) {
    int[] shape = shape(grid, step);
    int[] cells = {0};
    for (int a = grid.dims() - 1; a >= 0; a--) {
      int[] finer = new int[cells.length * shape[a]];
      double width = (double) grid.cells(a) / shape[a];
      for (int block = 0; block < cells.length; block++) {
        int first = cells[block] * grid.cells(a);
        for (int i = 0; i < shape[a]; i++) {
          finer[block * shape[a] + i] = first + (int) ((i + 0.5) * width);
        }
      }
      cells = finer;
    }
    return cells;
  }

  private static int[] arrows(Show.Pane pane, float @Nullable [] fill, ByteArrayOutputStream body) {
    Grid grid = pane.grid();
    int step =
        Math.max(1, IntStream.range(0, grid.dims()).map(grid::cells).max().orElseThrow() / 32);
    int[] cells = sampled(grid, step);
    Flow flow = new Flow(pane.grid(), pane.fields());
    float[] vectors = new float[3 * cells.length];
    for (int a = 0; a < grid.dims(); a++) {
      float[] component = flow.component(a);
      for (int i = 0; i < cells.length; i++) {
        vectors[3 * i + a] = fill != null && fill[cells[i]] <= 0.5 ? 0 : component[cells[i]];
      }
    }
    float limit = Layer.limit(vectors, 2.5);
    for (int i = 0; i < vectors.length; i += 3) {
      double length =
          Math.max(limit, Math.hypot(Math.hypot(vectors[i], vectors[i + 1]), vectors[i + 2]));
      for (int a = 0; a < 3; a++) {
        body.write((int) Math.round(127 * vectors[i + a] / length));
      }
    }
    return shape(grid, step);
  }

  /** Each has its place as shares of the domain, and its speed as a share of the limit. */
  private static int particles(Show.Pane pane, float limit, ByteArrayOutputStream body) {
    Grid grid = pane.grid();
    float[] present = pane.fields().apply("present").toFloats();
    float[] positions = pane.fields().apply("positions").toFloats();
    float[] velocities = pane.fields().apply("velocities").toFloats();
    // An odd step does not pick the same corner of every cell.
    int step = (present.length / MOST_PARTICLES + 1) | 1;
    ByteBuffer bytes =
        ByteBuffer.allocate(8 * (present.length / step + 1)).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < present.length; i += step) {
      if (present[i] > 0) {
        double squares = 0;
        for (int a = 0; a < 3; a++) {
          boolean has = a < grid.dims();
          bytes.putChar(share(has ? positions[a * present.length + i] / grid.size(a) : 0.5));
          squares += has ? Math.pow(velocities[a * present.length + i], 2) : 0;
        }
        bytes.putChar(share(Math.sqrt(squares) / limit));
      }
    }
    body.write(bytes.array(), 0, bytes.position());
    return bytes.position() / 8;
  }

  private static char share(double share) {
    return (char) Math.max(0, Math.min(65535, (int) (65535 * share)));
  }
}
