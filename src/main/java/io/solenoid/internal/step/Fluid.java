package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.Loads;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Controls;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Load;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.internal.types.registry.TensorTypeRegistry;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** What scenes, simulations, rollouts and the viewer need of a fluid, whether smoke or liquid. */
public interface Fluid {
  /** At time 0. */
  Domain domain();

  /** The fields of its states. */
  Schema schema();

  PressureSolver solver();

  Diagnosis diagnosis();

  /** Whether a step may fail, or be unusable, with a dt beyond {@link #dtFor}. */
  boolean limitsDt();

  /** Its state at time 0. */
  State start(FieldFactory factory, int batch);

  /** The share of each cell that the fluid takes up, from its particles. It must have some. */
  default Operand<TFloating> fill(Ops tf, State state) {
    throw new UnsupportedOperationException("Only a fluid of particles has a fill.");
  }

  /** The state after dt. Throws if no term reads one of the controls. */
  State step(Ops tf, State state, Value dt, Map<String, Value> controls);

  /** The divergence in the cells that the last step projected, and 0 elsewhere. */
  Operand<TFloating> divergence(Ops tf, State state);

  /** Half the integral of the speed squared: {@code [batch]}. */
  Operand<TFloating> kineticEnergy(Ops tf, State state);

  /** Those on all obstacles, of which there must be one at least. */
  Loads.Parts allLoads(Ops tf, State state);

  /** For each obstacle. */
  default <T extends TFloating> List<Load<T>> loads(Ops tf, State state) {
    if (domain().obstacles().isEmpty()) {
      return List.of();
    }
    Loads.Parts all = allLoads(tf, state);
    return Lists.of(domain().obstacles().size(), i -> new Load<>(all, i));
  }

  /**
   * The longest dt, {@code [batch]}, at this CFL number.
   *
   * @param most the longest step that the caller would take anyway, or null. The result may exceed
   *     it
   */
  <T extends TFloating> Operand<T> dtFor(Ops tf, State state, Value cfl, @Nullable Value most);

  /** The domain at a state's time, under the controls of the step that made it. */
  default Domain domainAt(State state) {
    Domain origin = state.origin();
    return domain().at(clockOf(state, origin == null ? Clock.START : origin.clock()));
  }

  private Clock clockOf(State state, Clock clock) {
    return BodyFields.posed(clock.at(Quantity.of(state.time())), domain().geometry(), state);
  }

  /**
   * The domain whose obstacles bear a state's loads. Their motion is that which made the state,
   * even if another fluid's step did.
   */
  default Domain loadedBy(State state) {
    Domain origin = state.origin();
    if (origin != null
        && origin.obstacles().size() == domain().obstacles().size()
        && origin.grid().equals(domain().grid())) {
      return origin.at(clockOf(state, origin.clock()));
    }
    Controls unknown =
        (name, fallback) -> {
          throw new IllegalArgumentException(
              "The loads depend on the control '"
                  + name
                  + "', which only a state that comes straight from a step knows. Take them from"
                  + " that state, as in a rollout's stepLoss.");
        };
    return domain().at(clockOf(state, new Clock(Quantity.ZERO, Quantity.ZERO, unknown)));
  }

  /** Its state at time 0, in {@code TFloat32} or {@code TFloat64}. */
  default State start(Ops tf, int batch, Class<? extends TFloating> type) {
    if (batch < 1) {
      throw new IllegalArgumentException("A batch needs at least 1 entry, not " + batch + ".");
    }
    return start(
        new FieldFactory(tf, TensorTypeRegistry.find(type).dataType(), domain().grid().dims()),
        batch);
  }
}
