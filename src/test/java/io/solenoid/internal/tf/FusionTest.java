package io.solenoid.internal.tf;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.program.Opcodes;
import io.solenoid.internal.runtime.SharedConstants.Opcode;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import io.solenoid.train.SavedModels;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.SavedModelBundle;
import org.tensorflow.Session;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** Random expressions as one general fused op, against the same in stock ops. */
@Tag("native")
@Sampled
class FusionTest {
  private static final List<String> FUNCTIONS =
      List.of("Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Sinh", "Cosh", "Exp");
  private static final int KINDS = 17;

  /** Only the forward programs count, so each opcode is compared in its value and its adjoint. */
  @Example
  void everyOpcodeEqualsItsStockOps() {
    EnumSet<Opcode> covered = EnumSet.noneOf(Opcode.class);
    covered.addAll(compareEachKind(Lab.float64(0), 1e-10));
    covered.addAll(compareEachKind(Lab.float64(1), 1e-10));
    covered.addAll(compareEachKind(Lab.float32(2), 1e-4));
    assertThat(EnumSet.complementOf(covered)).isEmpty();
  }

  private static <T extends TFloating> Set<Opcode> compareEachKind(Lab<T> lab, double tolerance) {
    try (lab) {
      RandomDomain setting = RandomDomain.in(lab);
      List<Expr> fields = Lists.of(2, i -> setting.field(lab, setting.cells()));
      Set<Opcode> forward = EnumSet.noneOf(Opcode.class);
      Implementations.compare(
          lab,
          setting,
          tolerance,
          domain -> {
            List<Expr> results;
            try (Fusion fusion = Fusion.open(lab.tf, domain.implementation())) {
              Random random = new Random(0);
              Expr a = fields.get(0).known(fields.get(0).staticShape().asArray());
              Expr b = fields.get(1).known(fields.get(1).staticShape().asArray());
              results =
                  fusion.results(
                      Lists.join(
                          Lists.of(
                              KINDS,
                              kind ->
                                  term(kind, random, setting.factory(lab), setting.cells(), a, b)),
                          FUNCTIONS.stream().map(name -> a.times(0.9).apply(name)).toList()));
            }
            if (forward.isEmpty()) {
              forward.addAll(Opcodes.in(lab.graph));
            }
            return Expr.<T>operands(results);
          });
      return forward;
    }
  }

  @Property(tries = 30, seed = "18")
  void valuesAndGradientsEqualThoseOfStockOps(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      Function<Domain, List<Operand<TFloat64>>> expressions = expressions(lab, setting, 14);
      Implementations.compare(lab, setting, 1e-10, expressions);
    }
  }

  @Property(tries = 6, seed = "19")
  void soTheyDoInFloat32(@ForAll long seed) {
    try (var lab = Lab.float32(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      Implementations.compare(lab, setting, 1e-4, expressions(lab, setting, 8));
    }
  }

  @Property(tries = 3, seed = "20")
  void largeArraysGiveTheSameBitsOnAnyNumberOfThreads(@ForAll long seed) {
    try (var lab = Lab.float32(seed)) {
      RandomDomain setting =
          RandomDomain.in(lab, seed % 2 == 0 ? Grid.of(700, 130) : Grid.of(50, 47, 33));
      List<Operand<TFloat32>> outputs =
          expressions(lab, setting, 10).apply(setting.domain().withBackend(Backend.NATIVE));
      List<Operand<?>> all =
          Lists.join(
              List.copyOf(outputs),
              lab.gradients(lab.probe(Lists.join(outputs, lab.inputs()), 1), lab.inputs()));
      Fields.assertAllClose(
          Kernels.onThreads(3, () -> lab.run(all)),
          Kernels.onThreads(1, () -> lab.run(all)),
          0,
          setting.summary());
    }
  }

  @Property(tries = 10, seed = "21")
  void anExportHoldsTheSameValuesInStockOps(@ForAll long seed) throws IOException {
    Path folder = Files.createTempDirectory("solenoid");
    try (var lab = Lab.float64(seed);
        Session session = new Session(lab.graph)) {
      RandomDomain setting = RandomDomain.in(lab);
      Operand<TFloat64> output =
          lab.probe(
              expressions(lab, setting, 10).apply(setting.domain().withBackend(Backend.NATIVE)), 1);
      assertThat(lab.graph.toGraphDef().getNodeList())
          .anyMatch(node -> node.getOp().equals("SolenoidProgram"));
      Map<String, Operand<?>> inputs = new HashMap<>();
      lab.inputs().forEach(input -> inputs.put(input.op().name(), input));
      SavedModels.export(session, inputs, Map.of("sum", output), folder);
      try (SavedModelBundle model = SavedModelBundle.load(folder.toString(), "serve")) {
        assertThat(model.graph().toGraphDef().getNodeList())
            .noneMatch(node -> node.getOp().startsWith("Solenoid"));
        Session.Runner runner = model.session().runner().fetch(output.op().name());
        lab.inputs()
            .forEach(
                input ->
                    runner.feed(input.op().name(), lab.valueOf(input).toTensor(TFloat64.class)));
        try (Result result = runner.run()) {
          Fields.assertAllClose(
              List.of(FieldArray.copyOf((TFloat64) result.get(0))),
              List.of(lab.run(output)),
              1e-10,
              setting.summary());
        }
      }
    } finally {
      Files.deleteIfExists(folder.resolve("saved_model.pb"));
      Files.delete(folder);
    }
  }

  /** Each of the terms is made of those before it, and has the shape of a field. */
  private static <T extends TFloating> Function<Domain, List<Operand<T>>> expressions(
      Lab<T> lab, RandomDomain setting, int count) {
    Lattice cells = setting.cells();
    List<Expr> fields = Lists.of(2, i -> setting.field(lab, cells));
    Expr shared = Expr.of(lab.tf, lab.random(-1, 1, Lab.batched(1, cells.shape())));
    Expr number = setting.number(lab);
    long seed = lab.random.nextLong();
    return domain -> {
      Random random = new Random(seed);
      try (Fusion fusion = Fusion.open(lab.tf, domain.implementation())) {
        List<Expr> terms =
            new ArrayList<>(
                fields.stream().map(field -> field.known(field.staticShape().asArray())).toList());
        terms.add(terms.get(0).times(number).plus(shared));
        for (int i = 0; i < count; i++) {
          terms.add(
              term(
                  random.nextInt(KINDS),
                  random,
                  setting.factory(lab),
                  cells,
                  terms.get(terms.size() - 1 - random.nextInt(2)),
                  terms.get(random.nextInt(terms.size()))));
        }
        Expr last = terms.get(terms.size() - 1);
        return Expr.operands(
            fusion.results(
                List.of(
                    last,
                    terms.get(terms.size() - 2).last(0),
                    last.times(terms.get(2)).reduce("Sum", cells.dims()))));
      }
    };
  }

  private static Expr term(
      int kind, Random random, FieldFactory factory, Lattice cells, Expr a, Expr b) {
    int axis = random.nextInt(cells.dims());
    boolean periodic = random.nextBoolean();
    Expr bounded = a.apply("Tanh").times(0.9);
    return switch (kind) {
      case 0 -> a.minus(b.times(0.3));
      case 1 -> bounded.times(b);
      case 2 -> a.over(b.squared().plus(1).sqrt());
      case 3 -> a.min(b.plus(0.37)).plus(a.abs().max(b.times(0.71)));
      case 4 -> a.below(b.plus(0.13)).and(b.above(b.number(0.21)).not()).select(a.negated(), b);
      case 5 -> a.extended(axis, periodic).difference(axis).difference(axis).times(0.25).plus(b);
      case 6 -> a.zeroExtended(axis, periodic).midpoints(axis).upper(axis).plus(b.first(axis));
      case 7 -> Expr.concat(axis, b.last(axis).times(2), a, b.first(axis)).trimmed(axis, 0, 2);
      case 8 -> a.minus(b.reduce("Mean", 1 + axis));
      case 9 -> a.plus(b.reduce(periodic ? "Max" : "Min", 1 + axis).times(0.5));
      case 10 ->
          a.times(factory.along(axis, cells.count(axis), Math::cos)).plus(b.discreteChoice());
      case 11 -> bounded.apply(FUNCTIONS.get(random.nextInt(FUNCTIONS.size())));
      case 12 ->
          bounded
              .plus(1)
              .apply("Pow", b.apply("Sin"))
              .apply("Log")
              .apply("Atan2", b.squared().plus(1));
      case 13 ->
          a.plus(
              Columns.pick(
                  factory,
                  b.reduce("Mean", cells.dims()).times(factory.along(0, 3, i -> i - 0.7)),
                  3,
                  columns(bounded)));
      case 14 ->
          a.times(
                  Columns.sums(factory, b, 3, columns(bounded))
                      .times(1.0 / cells.grid().cellCount())
                      .apply("Sin")
                      .reduce("Mean", 1))
              .onlyWhere(b.atMost(b.number(0.43)));
      case 15 ->
          b.first(axis)
              .plus(a.zeros())
              .times(a)
              .reshape(-1, cells.grid().cellCount())
              .times(0.6)
              .shapedLike(a);
      default ->
          a.cast(DataType.DT_DOUBLE)
              .times(0.7)
              .cast(factory.type())
              .plus(b.times(2.3).plus(0.17).floor().discreteChoice().times(0.1));
    };
  }

  /** 0, 1 or 2, from a value between -1 and 1. */
  private static Expr columns(Expr bounded) {
    return bounded.times(1.5).plus(1.43).floor().discreteChoice();
  }
}
