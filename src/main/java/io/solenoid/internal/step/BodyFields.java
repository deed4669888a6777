package io.solenoid.internal.step;

import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.FreeBodies;
import io.solenoid.internal.body.Kinematics;
import io.solenoid.internal.body.StepLimits;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.BodyState;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** The free bodies in a state. Each of their fields is {@code [batch, bodies, components]}. */
public final class BodyFields {
  public static final String CENTERS = "body_centers";
  public static final String ORIENTATIONS = "body_orientations";
  public static final String VELOCITIES = "body_velocities";
  public static final String SPINS = "body_spins";
  public static final String ACCELERATIONS = "body_accelerations";
  public static final List<String> NAMES =
      List.of(CENTERS, ORIENTATIONS, VELOCITIES, SPINS, ACCELERATIONS);

  private BodyFields() {}

  /** None for a domain without free bodies. */
  public static List<Field> schema(Geometry geometry) {
    FreeBodies bodies = new FreeBodies(geometry);
    int dims = geometry.cells().dims();
    int[] components = {dims, dims == 2 ? 1 : 4, dims, bodies.turns(), dims + bodies.turns()};
    return Lists.of(
        bodies.count() == 0 ? 0 : NAMES.size(),
        i ->
            new Field(
                NAMES.get(i), Field.Kind.BODIES, Shape.of(bodies.count(), components[i]), true));
  }

  /** A field as float64 tables, one for each component. */
  public static List<Expr> tables(FieldFactory factory, State state, String name) {
    Shape shape = state.schema().get(name).shape();
    long[] table =
        factory.dims() == 2
            ? new long[] {-1, 1, shape.get(0)}
            : new long[] {-1, 1, 1, shape.get(0)};
    Expr field = Lattice.read(factory.tf(), state.schema().grid(), name, shape, state.get(name));
    return Lists.of(
        (int) shape.get(1), c -> field.at(0, c).reshape(table).cast(DataType.DT_DOUBLE));
  }

  public static Kinematics read(FieldFactory factory, State state) {
    return new Kinematics(
        tables(factory, state, CENTERS),
        tables(factory, state, ORIENTATIONS),
        Lists.join(tables(factory, state, VELOCITIES), tables(factory, state, SPINS)));
  }

  /** The clock with a state's poses. */
  public static Clock posed(Clock clock, Geometry geometry, State state) {
    return geometry.hasFreeBodies()
        ? clock.with(new FreeBodies(geometry).poses(factory -> read(factory, state)))
        : clock;
  }

  /** The state with the bodies as they start, but for the fields that were given. */
  public static State started(
      FieldFactory factory, Geometry geometry, State state, Set<String> given) {
    if (!geometry.hasFreeBodies()) {
      return state;
    }
    Kinematics start = new FreeBodies(geometry).start(factory);
    Map<String, Operand<TFloating>> fields =
        fields(
            factory,
            state,
            new BodyStep.Result(
                start, start.velocity().stream().map(each -> each.number(0)).toList()));
    fields.keySet().removeAll(given);
    return state.withFields(fields);
  }

  /** The fields of these bodies, with the batch of a state. */
  private static Map<String, Operand<TFloating>> fields(
      FieldFactory factory, State state, BodyStep.Result result) {
    Kinematics bodies = result.bodies();
    List<List<Expr>> parts =
        List.of(
            bodies.centre(),
            bodies.orientation(),
            bodies.velocity().subList(0, factory.dims()),
            bodies.spin(),
            result.acceleration());
    long count = state.schema().get(CENTERS).shape().get(0);
    Expr zeros = tables(factory, state, SPINS).get(0).zeros();
    Map<String, Operand<TFloating>> fields = new HashMap<>();
    for (String name : NAMES) {
      List<Expr> columns =
          parts.get(fields.size()).stream()
              .map(table -> table.plus(zeros).cast(factory.type()).reshape(-1, count, 1))
              .toList();
      fields.put(name, Expr.concat(0, columns).operand());
    }
    return fields;
  }

  /** The step that the bodies of a state allow at this CFL number. */
  static Expr longestStep(Instant now, State state, Quantity gravity, Expr cfl) {
    FieldFactory factory = now.factory();
    Expr cells =
        cfl.cast(DataType.DT_DOUBLE).min(factory.precise().number(StepLimits.MOST_CELLS / 2));
    return new StepLimits(factory, new FreeBodies(now.geometry()))
        .longest(
            read(factory, state),
            tables(factory, state, ACCELERATIONS),
            gravity.at(now.clock()),
            cells);
  }

  /** The prediction of the bodies' motion in a step from this state. */
  public static BodyStep predicted(
      Instant start, State state, BodyStep.Surroundings around, Quantity dt) {
    FieldFactory factory = start.factory();
    return new BodyStep(
        factory,
        start.geometry(),
        read(factory, state),
        tables(factory, state, ACCELERATIONS),
        around,
        dt);
  }

  /**
   * The bodies' fields after a step of dt from a state. The run fails if one has moved too far in
   * it.
   */
  public static Map<String, Operand<TFloating>> after(
      Instant now, State before, BodyStep.Result after, Expr dt) {
    FieldFactory factory = now.factory();
    Expr rate =
        new StepLimits(factory, new FreeBodies(now.geometry()))
            .courantRate(read(factory, before), after.bodies().velocity())
            .cast(factory.type());
    StabilityLimit limit =
        new StabilityLimit(
            "free bodies' speed",
            "slow the free bodies",
            StabilityLimit.Mode.OSCILLATION,
            rate.times(1 / StepLimits.MOST_CELLS));
    // The accelerations wait for the check.
    Expr zero =
        StabilityLimit.checked(now, List.of(limit), dt.diagnostic())
            .minus(dt)
            .diagnostic()
            .cast(DataType.DT_DOUBLE);
    return fields(
        factory,
        before,
        new BodyStep.Result(
            after.bodies(), after.acceleration().stream().map(zero::plus).toList()));
  }

  /** The public view. */
  public static <T extends TFloating> BodyState<T> of(State state) {
    if (!state.has(CENTERS)) {
      throw new IllegalStateException(
          "This state has no free bodies. Make an obstacle one with Obstacle.free.");
    }
    record View<T extends TFloating>(
        Operand<T> centers, Operand<T> orientations, Operand<T> velocities, Operand<T> spins)
        implements BodyState<T> {}
    return new View<T>(
        state.get(CENTERS), state.get(ORIENTATIONS), state.get(VELOCITIES), state.get(SPINS));
  }
}
