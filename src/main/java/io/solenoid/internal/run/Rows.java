package io.solenoid.internal.run;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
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
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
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
    return row;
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
                    all.add(
                        state.scalars().stream()
                            .filter(scalar -> scalar.toString().equals(name))
                            .findFirst()
                            .map(scalar -> Sampling.at(tf, domain, scalar, field, points))
                            .orElseGet(() -> Sampling.at(tf, domain, field, points)));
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
