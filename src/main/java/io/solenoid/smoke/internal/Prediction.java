package io.solenoid.smoke.internal;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Stage;
import io.solenoid.physics.Term;
import io.solenoid.physics.internal.Accelerations;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * The public {@link Stage}: a stage while a user's terms are added to it.
 *
 * @param state the prediction so far
 * @param acceleration the sum of those that the terms have added
 * @param substeps for the scalars whose rates must act within the substeps of their transport
 * @param readTime is set once a term asks for the time
 */
record Prediction(
    StepStage stage,
    State state,
    List<Expr> acceleration,
    Map<String, Substeps> substeps,
    AtomicBoolean readTime)
    implements Stage<TFloating> {
  /** A scalar's prediction as a function of its rate, and that rate so far. */
  record Substeps(Function<List<Expr>, List<Expr>> predict, List<Expr> rate) {}

  Prediction(StepStage stage, State state, Map<String, Substeps> substeps) {
    this(stage, state, List.of(), substeps, new AtomicBoolean());
  }

  /** The prediction after these terms. */
  Prediction after(List<Term<TFloating>> terms) {
    Prediction prediction = this;
    for (Term<TFloating> term : terms) {
      if (!(term.apply(prediction) instanceof Prediction next) || !next.readTime.equals(readTime)) {
        throw new IllegalArgumentException(
            "A term must return the stage that it was given, or one made from it, such as by"
                + " addAcceleration.");
      }
      prediction = next;
    }
    return prediction;
  }

  /** Under operator splitting each term acts on the result of the one before. */
  private State evaluated() {
    return stage.row().isSplit() ? state : stage.at().state();
  }

  @Override
  public Ops tf() {
    return stage.tf();
  }

  @Override
  public Operand<TFloat64> time() {
    readTime.set(true);
    return stage.at().state().time();
  }

  @Override
  public Domain domain() {
    return stage.at().domain();
  }

  @Override
  public Value dt() {
    return Value.of(stage.length().reshape(-1).<TFloating>operand());
  }

  @Override
  public boolean isLast() {
    return stage.row().isLast();
  }

  @Override
  public Operand<TFloating> control(String name, double... fallback) {
    return domain()
        .clock()
        .controls()
        .get(name, (fallback.length == 0 ? Value.ZERO : Value.of(fallback)).quantity())
        .requireSteady("control '" + name + "'")
        .asGiven(stage.factory())
        .operand();
  }

  @Override
  public Velocity<TFloating> velocity() {
    return evaluated().velocity();
  }

  @Override
  public Set<Scalar> scalars() {
    Set<Scalar> carried = EnumSet.allOf(Scalar.class);
    carried.removeIf(scalar -> !state.has(scalar.toString()));
    return Collections.unmodifiableSet(carried);
  }

  @Override
  public List<String> scalarNames() {
    return state.scalars();
  }

  @Override
  public Operand<TFloating> scalar(String scalar) {
    return evaluated().scalar(scalar);
  }

  @Override
  public Stage<TFloating> addAcceleration(Velocity<?> added) {
    List<Expr> rate = Accelerations.field(stage.now(), added);
    List<Expr> faster =
        Vectors.plusTimes(Expr.all(tf(), predictedVelocity().components()), rate, stage.length());
    return new Prediction(
        stage, state.withField(null, faster), Vectors.plus(acceleration, rate), substeps, readTime);
  }

  @Override
  public Stage<TFloating> addRate(String scalar, Operand<? extends TFloating> added) {
    List<Expr> field = List.of(Expr.of(tf(), predicted(scalar)));
    List<Expr> rate =
        List.of(
            stage
                .now()
                .cells()
                .read(tf(), "rate of the " + scalar, added)
                .cast(stage.factory().type()));
    Substeps before = substeps.get(scalar);
    if (before == null) {
      return with(
          state.withField(scalar, Vectors.plusTimes(field, rate, stage.length())), substeps);
    }
    Substeps after = new Substeps(before.predict, Vectors.plus(before.rate, rate));
    return with(
        state.withField(scalar, after.predict.apply(after.rate)),
        Lists.with(substeps, scalar, after));
  }

  @Override
  public Velocity<TFloating> predictedVelocity() {
    return state.velocity();
  }

  @Override
  public Operand<TFloating> predicted(String scalar) {
    return state.scalar(scalar);
  }

  @Override
  public Domain predictedDomain() {
    return stage.end().domain();
  }

  @Override
  public Stage<TFloating> withPredictedVelocity(Velocity<TFloating> velocity) {
    return with(state.withVelocity(velocity), substeps);
  }

  @Override
  public Stage<TFloating> withPredicted(String scalar, Operand<TFloating> field) {
    Map<String, Substeps> others = new HashMap<>(substeps);
    others.remove(scalar);
    return with(state.withFields(Map.of(scalar, field)), others);
  }

  private Prediction with(State predicted, Map<String, Substeps> pending) {
    return new Prediction(stage, predicted, acceleration, pending, readTime);
  }
}
