package io.solenoid.cli.run;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.body.Kinematics;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Sampling;
import io.solenoid.physics.Turbulence;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.Statistics;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** What a run measures at each step, by the names of its CSV columns. */
record Rows(Simulation simulation) {
  Map<String, Number> statistics() {
    Statistics now = simulation.statistics().get(0);
    Map<String, Number> row = new LinkedHashMap<>();
    row.put("max_divergence", now.maxDivergence());
    row.put("kinetic_energy", now.kineticEnergy());
    row.put("iterations", now.iterations());
    if (simulation.engine().schema().hasParticles()) {
      row.put("volume", simulation.surface(0).volume());
    }
    List<Map<String, FieldArray>> loads = simulation.loads();
    for (int obstacle = 0; obstacle < loads.size(); obstacle++) {
      for (Map.Entry<String, FieldArray> load : loads.get(obstacle).entrySet()) {
        double[] components = load.getValue().toDoubles();
        for (int a = 0; a < components.length; a++) {
          row.put(
              load.getKey() + "_" + "xyz".charAt(components.length == 1 ? 2 : a) + "_" + obstacle,
              components[a]);
        }
      }
    }
    now.totals().forEach((name, total) -> row.put("total_" + name, total));
    if (simulation.fieldNames().contains(BodyFields.CENTERS)) {
      addBodies(row);
    }
    return row;
  }

  /** A free body has the number of its obstacle, as its loads do. */
  private void addBodies(Map<String, Number> row) {
    int dims = simulation.grid().dims();
    List<FieldArray> tables =
        simulation
            .engine()
            .measure(
                "bodies",
                (tf, state) -> {
                  Kinematics now =
                      BodyFields.read(new FieldFactory(tf, DataType.DT_DOUBLE, dims), state);
                  return Stream.of(
                          now.centre(), now.velocity().subList(0, dims), now.angles(), now.spin())
                      .<Operand<?>>map(
                          parts -> Expr.stack(parts).reshape(-1, parts.size()).output())
                      .toList();
                });
    List<Solid> solids = simulation.engine().fluid().domain().geometry().solids();
    int[] numbers = IntStream.range(0, solids.size()).filter(i -> solids.get(i).isFree()).toArray();
    List<String> names = List.of("center", "velocity", "angle", "spin");
    for (int body = 0; body < numbers.length; body++) {
      for (int i = 0; i < names.size(); i++) {
        long components = tables.get(i).shape()[1];
        for (int c = 0; c < components; c++) {
          row.put(
              names.get(i) + (components == 1 ? "" : "_" + "xyz".charAt(c)) + "_" + numbers[body],
              tables.get(i).get(body, c));
        }
      }
    }
  }

  /** Every field of the grid at each point. */
  Map<String, Number> probes(List<double[]> places) {
    Schema schema = simulation.engine().schema();
    List<String> centred =
        schema.names(
            field -> field.kind() == Field.Kind.SCALAR || field.kind() == Field.Kind.DIAGNOSTIC);
    List<FieldArray> values =
        simulation
            .engine()
            .measure(
                "probes",
                (tf, state) -> {
                  Domain domain = domainAt(state);
                  Operand<TFloating> points =
                      Expr.of(tf, tf.constant(new double[][][] {places.toArray(double[][]::new)}))
                          .cast(Expr.of(tf, state.pressure()).type())
                          .operand();
                  List<Operand<?>> all =
                      new ArrayList<>(
                          List.of(Sampling.at(tf, domain, state.<TFloating>velocity(), points)));
                  for (String name : centred) {
                    Operand<TFloating> field = state.get(name);
                    all.add(Sampling.at(tf, domain, name, field, points));
                  }
                  return all;
                });
    Map<String, Number> row = new LinkedHashMap<>();
    for (int point = 0; point < places.size(); point++) {
      for (int a = 0; a < schema.grid().dims(); a++) {
        row.put(Velocity.name(a) + "_" + point, values.get(0).get(0, point, a));
      }
      for (int i = 0; i < centred.size(); i++) {
        row.put(centred.get(i) + "_" + point, values.get(i + 1).get(0, point));
      }
    }
    return row;
  }

  Map<String, Number> enstrophy() {
    return Map.of(
        "enstrophy",
        measure(
                "enstrophy",
                (tf, state) -> Turbulence.enstrophy(tf, domainAt(state), state.velocity()))
            .get(0));
  }

  /** Of each pair of fields, with the velocity at the cells' centres. */
  Map<String, Number> correlations() {
    List<String> names = simulation.engine().schema().gridNames();
    List<List<String>> pairs =
        IntStream.range(0, names.size())
            .boxed()
            .flatMap(i -> names.stream().skip(i + 1L).map(second -> List.of(names.get(i), second)))
            .toList();
    List<FieldArray> values =
        simulation
            .engine()
            .measure(
                "correlations",
                (tf, state) -> {
                  Function<String, Operand<TFloating>> centred =
                      name -> {
                        int axis = names.indexOf(name);
                        return axis < simulation.grid().dims()
                            ? Expr.of(tf, state.get(name)).midpoints(axis).operand()
                            : state.get(name);
                      };
                  return pairs.stream()
                      .<Operand<?>>map(
                          pair ->
                              Turbulence.correlation(
                                  tf,
                                  domainAt(state),
                                  centred.apply(pair.get(0)),
                                  centred.apply(pair.get(1))))
                      .toList();
                });
    Map<String, Number> row = new LinkedHashMap<>();
    pairs.forEach(pair -> row.put(String.join(":", pair), values.get(row.size()).get(0)));
    return row;
  }

  Map<String, Number> spectrum() {
    Map<String, Number> row = new LinkedHashMap<>();
    for (double energy :
        measure(
                "spectrum",
                (tf, state) -> Turbulence.energySpectrum(tf, domainAt(state), state.velocity()))
            .toDoubles()) {
      row.put("energy_" + row.size(), energy);
    }
    return row;
  }

  private FieldArray measure(String name, BiFunction<Ops, State, Operand<?>> definition) {
    return simulation
        .engine()
        .measure(name, (tf, state) -> List.of(definition.apply(tf, state)))
        .get(0);
  }

  private Domain domainAt(State state) {
    return simulation.engine().fluid().domainAt(state);
  }
}
