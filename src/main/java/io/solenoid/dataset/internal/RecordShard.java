package io.solenoid.dataset.internal;

import com.google.protobuf.UnsafeByteOperations;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.file.TfRecords;
import io.solenoid.internal.grid.FieldArrays;
import io.solenoid.io.BadInputException;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.tensorflow.proto.BytesList;
import org.tensorflow.proto.DataType;
import org.tensorflow.proto.Example;
import org.tensorflow.proto.Feature;
import org.tensorflow.proto.Features;
import org.tensorflow.proto.Int64List;
import org.tensorflow.proto.TensorProto;
import org.tensorflow.proto.TensorShapeProto;

/** A run as a TFRecord file, with an Example for each frame. An array is a serialized tensor. */
record RecordShard(OutputStream out, int run, Map<String, Double> parameters) implements Shard {
  @Override
  public void add(int step, double time, Map<String, FieldArray> frame) throws IOException {
    // A builder keeps the order of its keys, so the same frame always gives the same bytes.
    Features.Builder features =
        Features.newBuilder()
            .putFeature(VERSION, whole(Job.VERSION))
            .putFeature("run", whole(run))
            .putFeature(STEP, whole(step))
            .putFeature(TIME, tensor(FieldArray.of(new double[] {time})));
    frame.forEach((name, array) -> features.putFeature(name, tensor(array)));
    parameters.forEach(
        (name, value) ->
            features.putFeature(PARAMETER + name, tensor(FieldArray.of(new double[] {value}))));
    TfRecords.write(out, Example.newBuilder().setFeatures(features).build().toByteArray());
  }

  private static Feature whole(long value) {
    return Feature.newBuilder().setInt64List(Int64List.newBuilder().addValue(value)).build();
  }

  private static Feature tensor(FieldArray array) {
    TensorProto.Builder tensor =
        TensorProto.newBuilder()
            .setDtype(array.isFloat64() ? DataType.DT_DOUBLE : DataType.DT_FLOAT)
            .setTensorContent(UnsafeByteOperations.unsafeWrap(FieldArrays.toBytes(array)));
    TensorShapeProto.Builder shape = tensor.getTensorShapeBuilder();
    Arrays.stream(array.shape()).forEach(size -> shape.addDimBuilder().setSize(size));
    return Feature.newBuilder()
        .setBytesList(BytesList.newBuilder().addValue(tensor.build().toByteString()))
        .build();
  }

  @Override
  public void finish() {}

  @Override
  public void close() {}

  /** The same arrays as an archive has. */
  static Map<String, FieldArray> read(Path file) {
    Map<String, List<FieldArray>> rows = new LinkedHashMap<>();
    BiConsumer<String, FieldArray> add =
        (name, array) ->
            rows.computeIfAbsent(name, unused -> new ArrayList<>()).add(Shard.rows(name, array));
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      for (byte[] record = TfRecords.read(in); record != null; record = TfRecords.read(in)) {
        for (Map.Entry<String, Feature> feature :
            Example.parseFrom(record).getFeatures().getFeatureMap().entrySet()) {
          String name = feature.getKey();
          if (name.equals(STEP)) {
            add.accept(
                STEP,
                FieldArray.of(
                    new double[] {(double) feature.getValue().getInt64List().getValue(0)}));
          } else if (feature.getValue().hasBytesList() && !name.startsWith(PARAMETER)) {
            FieldArray array =
                array(TensorProto.parseFrom(feature.getValue().getBytesList().getValue(0)));
            add.accept(name, array);
            if (name.equals("positions")) {
              add.accept(COUNTS, FieldArray.of(new double[] {(double) array.shape()[0]}));
            }
          }
        }
      }
      Map<String, FieldArray> arrays = new LinkedHashMap<>();
      rows.forEach((name, parts) -> arrays.put(name, joined(parts)));
      return arrays;
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    }
  }

  private static FieldArray array(TensorProto tensor) {
    return FieldArray.fromBytes(
        tensor.getTensorContent().asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN),
        tensor.getDtype() == DataType.DT_DOUBLE,
        tensor.getTensorShape().getDimList().stream()
            .mapToLong(TensorShapeProto.Dim::getSize)
            .toArray());
  }

  private static FieldArray joined(List<FieldArray> parts) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    parts.forEach(part -> bytes.writeBytes(FieldArrays.toBytes(part)));
    long[] shape = parts.get(0).shape();
    shape[0] = parts.stream().mapToLong(part -> part.shape()[0]).sum();
    return FieldArray.fromBytes(
        ByteBuffer.wrap(bytes.toByteArray()).order(ByteOrder.LITTLE_ENDIAN),
        parts.get(0).isFloat64(),
        shape);
  }
}
