package io.solenoid.train;

import com.google.protobuf.ByteString;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Pinning;
import io.solenoid.internal.tf.Portable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.tensorflow.Operand;
import org.tensorflow.RawTensor;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.AttrValue;
import org.tensorflow.proto.DataType;
import org.tensorflow.proto.GraphDef;
import org.tensorflow.proto.MetaGraphDef;
import org.tensorflow.proto.NodeDef;
import org.tensorflow.proto.SavedModel;
import org.tensorflow.proto.SignatureDef;
import org.tensorflow.proto.TensorInfo;
import org.tensorflow.proto.TensorProto;
import org.tensorflow.proto.TensorShapeProto;

/**
 * The part of a session's graph that some signatures need, as a SavedModel. Variables turn into
 * constants, since Python's TensorFlow 2 cannot restore TensorFlow Java's.
 */
final class ModelGraph {
  static final String FILE = "saved_model.pb";

  private final Session session;
  private final boolean stockOnly;
  private final GraphDef whole;
  private final Map<String, NodeDef> all = new HashMap<>();
  private final Map<String, NodeDef> kept = new LinkedHashMap<>();
  private final Map<String, SignatureDef> signatures = new LinkedHashMap<>();

  /** With {@code stockOnly} it replaces the native ops that it can, and refuses the others. */
  ModelGraph(Session session, boolean stockOnly) {
    this.session = session;
    this.stockOnly = stockOnly;
    whole = session.graph().toGraphDef();
    whole.getNodeList().forEach(node -> all.put(node.getName(), node));
  }

  void add(
      String name,
      Map<String, ? extends Operand<?>> inputs,
      Map<String, ? extends Operand<?>> outputs) {
    SignatureDef.Builder signature =
        SignatureDef.newBuilder().setMethodName("tensorflow/serving/predict");
    inputs.forEach((key, operand) -> signature.putInputs(key, describe(operand)));
    outputs.forEach((key, operand) -> signature.putOutputs(key, describe(operand)));
    signatures.put(name, signature.build());
    inputs.values().forEach(input -> kept.put(input.op().name(), placeholder(input)));
    Deque<String> needed =
        new ArrayDeque<>(outputs.values().stream().map(output -> output.op().name()).toList());
    while (!needed.isEmpty()) {
      NodeDef node = Objects.requireNonNull(all.get(needed.pop().replaceAll("^\\^|:\\d+$", "")));
      if (kept.putIfAbsent(node.getName(), node) == null) {
        (stockOnly && Portable.canReplace(node)
                ? Portable.replace(session.graph().operation(node.getName()), node)
                : List.of(exported(node)))
            .forEach(part -> kept.put(part.getName(), part));
        needed.addAll(node.getInputList());
      }
    }
  }

  boolean needsKernels() {
    return kept.values().stream().anyMatch(ModelGraph::isNative);
  }

  SavedModel build() {
    return SavedModel.newBuilder()
        .setSavedModelSchemaVersion(1)
        .addMetaGraphs(
            MetaGraphDef.newBuilder()
                .setMetaInfoDef(MetaGraphDef.MetaInfoDef.newBuilder().addTags("serve"))
                .setGraphDef(whole.toBuilder().clearNode().addAllNode(kept.values()))
                .putAllSignatureDef(signatures))
        .build();
  }

  private static boolean isNative(NodeDef node) {
    return node.getOp().startsWith("Solenoid");
  }

  @SuppressWarnings("EnumOrdinal") // The native enums are generated from these.
  private static boolean solvesOnDevice(NodeDef node) {
    return isNative(node)
        && node.containsAttr("method")
        && node.getAttrOrThrow("method").getI() == SharedConstants.Method.CUDA.ordinal();
  }

  private NodeDef exported(NodeDef node) {
    if (solvesOnDevice(node)) {
      throw new IllegalArgumentException(
          "The cuda solver runs through JCuda, so it needs Java. Choose the auto solver for an"
              + " export.");
    }
    if (stockOnly && isNative(node)) {
      throw new IllegalArgumentException(
          "The step holds the native op "
              + node.getOp()
              + ", which other TensorFlows lack. Build it with backend(Backend.GRAPH) and the auto"
              + " or graph solver.");
    }
    if (node.getOp().equals("Placeholder")) {
      throw new IllegalArgumentException(
          "The outputs need the placeholder " + node.getName() + ". Add it to the inputs.");
    }
    if (!node.getOp().equals("VariableV2")) {
      return stockOnly && node.getDevice().equals(Pinning.CPU)
          ? node.toBuilder().clearDevice().build()
          : node;
    }
    try (Result result = session.runner().fetch(node.getName()).run()) {
      RawTensor tensor = result.get(0).asRawTensor();
      byte[] bytes = new byte[Math.toIntExact(tensor.numBytes())];
      tensor.data().read(bytes);
      TensorProto.Builder value =
          TensorProto.newBuilder()
              .setDtype(tensor.dataType())
              .setTensorShape(shape(tensor.shape()))
              .setTensorContent(ByteString.copyFrom(bytes));
      return node(node.getName(), "Const", tensor.dataType())
          .putAttr("value", AttrValue.newBuilder().setTensor(value).build())
          .build();
    }
  }

  private static NodeDef placeholder(Operand<?> input) {
    if (input.op().numOutputs() != 1) {
      throw new IllegalArgumentException(
          input + " is one of several outputs of its op. Use a placeholder as the input.");
    }
    return node(input.op().name(), "Placeholder", input.asOutput().dataType())
        .putAttr("shape", AttrValue.newBuilder().setShape(shape(input.shape())).build())
        .build();
  }

  private static NodeDef.Builder node(String name, String op, DataType type) {
    return NodeDef.newBuilder()
        .setName(name)
        .setOp(op)
        .putAttr("dtype", AttrValue.newBuilder().setType(type).build());
  }

  private static TensorInfo describe(Operand<?> operand) {
    return TensorInfo.newBuilder()
        .setName(operand.op().name() + ":" + operand.asOutput().index())
        .setDtype(operand.asOutput().dataType())
        .setTensorShape(shape(operand.shape()))
        .build();
  }

  private static TensorShapeProto shape(Shape shape) {
    TensorShapeProto.Builder proto =
        TensorShapeProto.newBuilder().setUnknownRank(shape.isUnknown());
    for (int axis = 0; axis < shape.numDimensions(); axis++) {
      proto.addDimBuilder().setSize(shape.get(axis));
    }
    return proto.build();
  }
}
