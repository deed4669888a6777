package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** Some outputs, and every op that they depend on. */
public final class Subgraph {
  private static final Set<String> ENDS =
      Set.of("StopGradient", "Shape", "ShapeN", "Size", "Rank", "ZerosLike", "OnesLike");
  private static final Pattern RANDOM =
      Pattern.compile(
          "Random[A-Z].*|Stateful[A-Z].*(Normal|Uniform|Binomial).*|StatefulUniform.*|(Parameterized)?TruncatedNormal|Multinomial");

  /** The inputs of each op. */
  private final Map<GraphOperation, List<Output<?>>> ops = new LinkedHashMap<>();

  private final Set<Output<?>> differentiable = new HashSet<>();

  private Subgraph(List<Output<?>> outputs) {
    Deque<GraphOperation> waiting = new ArrayDeque<>(outputs.stream().map(Subgraph::op).toList());
    while (!waiting.isEmpty()) {
      GraphOperation op = waiting.pop();
      if (!ops.containsKey(op)) {
        List<Output<?>> inputs = Lists.of(op.numInputs(), op::input);
        ops.put(op, inputs);
        inputs.forEach(input -> waiting.add(op(input)));
        waiting.addAll(op.controlInputs());
      }
    }
    for (Deque<Output<?>> open = new ArrayDeque<>(outputs); !open.isEmpty(); ) {
      Output<?> output = open.pop();
      if (differentiable.add(output) && !ENDS.contains(output.op().type())) {
        open.addAll(inputs(op(output)));
      }
    }
  }

  /** Requires operands of a graph. */
  public static Subgraph of(List<? extends Operand<?>> outputs) {
    return new Subgraph(outputs.stream().<Output<?>>map(Operand::asOutput).toList());
  }

  private static GraphOperation op(Output<?> output) {
    return (GraphOperation) output.op();
  }

  private List<Output<?>> inputs(GraphOperation op) {
    return Objects.requireNonNull(ops.get(op));
  }

  public static boolean isVariable(Operand<?> operand) {
    return operand.op().type().equals("VariableV2");
  }

  /** Those of floating-point type, by name. */
  public List<Output<?>> variables() {
    return ops.keySet().stream()
        .filter(op -> op.numOutputs() == 1)
        .<Output<?>>map(op -> op.output(0))
        .filter(output -> isVariable(output) && TFloating.class.isAssignableFrom(output.type()))
        .sorted(Comparator.comparing(output -> output.op().name()))
        .toList();
  }

  /** Whether a path leads from it to the outputs, past no op that ends gradients. */
  public boolean carriesGradient(Output<?> source) {
    return differentiable.contains(source);
  }

  /** The ops on such paths. */
  public Set<GraphOperation> after(List<Output<?>> sources) {
    Map<Output<?>, List<Output<?>>> results = new HashMap<>();
    for (Output<?> output : differentiable) {
      if (!ENDS.contains(output.op().type())) {
        inputs(op(output))
            .forEach(
                input -> results.computeIfAbsent(input, unused -> new ArrayList<>()).add(output));
      }
    }
    Set<Output<?>> seen = new HashSet<>();
    for (Deque<Output<?>> open = new ArrayDeque<>(sources); !open.isEmpty(); ) {
      results.getOrDefault(open.pop(), List.of()).stream().filter(seen::add).forEach(open::add);
    }
    Set<GraphOperation> found = seen.stream().map(Subgraph::op).collect(Collectors.toSet());
    return ops.keySet().stream()
        .filter(found::contains)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** An op that draws other numbers each time that it runs. */
  public Optional<GraphOperation> randomOp() {
    return ops.keySet().stream().filter(op -> RANDOM.matcher(op.type()).matches()).findFirst();
  }

  /**
   * An estimate of the memory of all its tensors whose shape is known, at this size for an unknown
   * batch.
   */
  public long bytes(int batch) {
    long bytes = 0;
    for (Output<?> output : differentiable) {
      Shape shape = output.shape();
      if (!shape.isUnknown() && !output.op().type().equals("Const")) {
        bytes +=
            Arrays.stream(shape.asArray())
                .map(size -> size < 0 ? batch : size)
                .reduce(output.dataType() == DataType.DT_DOUBLE ? 8 : 4, (a, b) -> a * b);
      }
    }
    return bytes;
  }

  /** Whether the outputs depend on it in any way. */
  public boolean contains(Operand<?> operand) {
    return ops.containsKey(op(operand.asOutput()));
  }
}
