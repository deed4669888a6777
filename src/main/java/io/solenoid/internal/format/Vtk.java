package io.solenoid.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.grid.FieldArrays;
import io.solenoid.internal.render.Html;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** VTK's XML formats, for ParaView. The arrays follow the XML as raw bytes. */
public final class Vtk {
  private final List<byte[]> blocks = new ArrayList<>();
  private long offset;

  private Vtk() {}

  /** An image whose arrays have a row for each cell, with one or three components. */
  public static void writeCells(Path file, Grid grid, double time, Map<String, FieldArray> arrays)
      throws IOException {
    Vtk vtk = new Vtk();
    String extent = each(a -> "0 " + (a < grid.dims() ? grid.cells(a) : 0));
    vtk.write(
        file,
        "ImageData",
        "<ImageData WholeExtent='%s' Origin='0 0 0' Spacing='%s'>\n%s<Piece Extent='%s'>\n<CellData>\n%s</CellData>\n</Piece>\n</ImageData>\n"
            .formatted(
                extent,
                each(a -> String.valueOf(grid.spacing(a < grid.dims() ? a : 0))),
                vtk.time(time),
                extent,
                vtk.arrays(arrays)));
  }

  /** Points, from two arrays of shape {@code [particles, dims]}. */
  public static void writeParticles(
      Path file, double time, FieldArray positions, FieldArray velocities) throws IOException {
    Vtk vtk = new Vtk();
    int count = (int) positions.shape()[0];
    vtk.write(
        file,
        "PolyData",
        "<PolyData>\n%s<Piece NumberOfPoints='%s' NumberOfVerts='%s'>\n<Points>\n%s</Points>\n<PointData>\n%s</PointData>\n<Verts>\n%s%s</Verts>\n</Piece>\n</PolyData>\n"
            .formatted(
                vtk.time(time),
                count,
                count,
                vtk.arrays(Map.of("positions", inSpace(positions))),
                vtk.arrays(Map.of("velocity", inSpace(velocities))),
                vtk.counting("connectivity", 0, count),
                vtk.counting("offsets", 1, count)));
  }

  /** A time series of files beside it, by their names. */
  public static void writeSeries(Path file, Map<String, Double> times) throws IOException {
    StringBuilder xml =
        new StringBuilder(
            "<?xml version='1.0'?>\n<VTKFile type='Collection' version='1.0'>\n<Collection>\n");
    times.forEach(
        (name, time) ->
            xml.append(
                "<DataSet timestep='" + time + "' part='0' file='" + Html.escape(name) + "'/>\n"));
    AtomicFile.write(file, xml + "</Collection>\n</VTKFile>\n");
  }

  /** Rows of two or three components, as three. */
  public static FieldArray inSpace(FieldArray rows) {
    if (rows.shape()[1] == 3) {
      return rows;
    }
    double[] flat = rows.toDoubles();
    double[] values = new double[flat.length / 2 * 3];
    Arrays.setAll(values, i -> i % 3 == 2 ? 0 : flat[i / 3 * 2 + i % 3]);
    return FieldArrays.inPrecisionOf(FieldArray.of(values, flat.length / 2, 3), rows);
  }

  private static String each(IntFunction<String> axis) {
    return String.join(" ", Lists.of(3, axis));
  }

  private String time(double time) {
    byte[] value = FieldArrays.toBytes(FieldArray.of(new double[] {time}));
    return "<FieldData>\n"
        + array("TimeValue", "Float64", "NumberOfTuples='1'", value)
        + "</FieldData>\n";
  }

  private String arrays(Map<String, FieldArray> arrays) {
    StringBuilder xml = new StringBuilder();
    arrays.forEach(
        (name, rows) ->
            xml.append(
                array(
                    name,
                    rows.isFloat64() ? "Float64" : "Float32",
                    "NumberOfComponents='" + rows.shape()[1] + "'",
                    FieldArrays.toBytes(rows))));
    return xml.toString();
  }

  private String counting(String name, int first, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * count).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(first, first + count).forEach(bytes::putInt);
    return array(name, "Int32", "", bytes.array());
  }

  private String array(String name, String type, String shape, byte[] bytes) {
    String xml =
        "<DataArray Name='%s' type='%s' %s format='appended' offset='%s'/>\n"
            .formatted(name, type, shape, offset);
    blocks.add(bytes);
    offset += Long.BYTES + bytes.length;
    return xml;
  }

  private void write(Path file, String type, String body) throws IOException {
    String head =
        "<?xml version='1.0'?>\n<VTKFile type='"
            + type
            + "' version='1.0' byte_order='LittleEndian' header_type='UInt64'>\n"
            + body
            + "<AppendedData encoding='raw'>\n_";
    AtomicFile.write(
        file,
        out -> {
          out.write(head.replace('\'', '"').getBytes(UTF_8));
          for (byte[] block : blocks) {
            out.write(
                ByteBuffer.allocate(Long.BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putLong(block.length)
                    .array());
            out.write(block);
          }
          out.write("\n</AppendedData>\n</VTKFile>\n".getBytes(UTF_8));
        });
  }
}
