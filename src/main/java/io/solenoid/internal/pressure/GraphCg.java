package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Functions;
import java.util.List;
import org.tensorflow.proto.DataType;

/**
 * Conjugate gradients in while loops of stock ops. Norms are squared, and there is one for each
 * batch entry; an entry that is done stands still while the others go on.
 */
final class GraphCg {
  private GraphCg() {}

  /** The progress of a solve. An entry is {@code running}, has {@code failed}, or is done. */
  record State(Expr x, Expr r, Expr norm, Expr iterations, Expr running, Expr failed) {
    static State from(List<Expr> s) {
      return new State(s.get(0), s.get(1), s.get(2), s.get(3), s.get(4), s.get(5));
    }

    List<Expr> operands() {
      return List.of(x, r, norm, iterations, running, failed);
    }
  }

  /** Solves {@code K x = b}, where b has no mean in any sealed region. */
  static State solve(
      GraphOperator matrix, SealedRegions sealed, Expr b, Expr guess, Expr tolerance, Expr limit) {
    Expr target = matrix.norm(b).times(tolerance.squared());
    Expr x = sealed.removeMeans(guess);
    Expr left = b.minus(matrix.times(x));
    Expr helps = matrix.norm(left).below(matrix.norm(b));
    Expr r = sealed.removeMeans(helps.select(left, b));
    Expr norm = matrix.norm(r);
    Expr none = norm.zeros().cast(DataType.DT_INT32);
    State start =
        new State(x.onlyWhere(helps), r, norm, none, norm.above(target), norm.isFinite().not());
    return State.from(
        Functions.loop(
            "refine",
            start.operands(),
            Lists.join(
                List.of(b, target, limit, sealed.label(), sealed.share()), matrix.operands()),
            state -> State.from(state).running(),
            (state, c) ->
                refine(
                        State.from(state),
                        matrix.inLoop(c),
                        new SealedRegions(c.get(3), c.get(4)),
                        c.get(0),
                        c.get(1),
                        c.get(2))
                    .operands()));
  }

  /**
   * One cycle of iterative refinement: runs CG on the residual, and recomputes that from the new
   * solution. The floor is the residual that rounding the solution causes.
   */
  private static State refine(
      State now, GraphOperator matrix, SealedRegions sealed, Expr b, Expr target, Expr limit) {
    double epsilon = b.type() == DataType.DT_FLOAT ? Math.ulp(1f) : Math.ulp(1d);
    Expr reachable =
        target.max(now.norm().times(SharedConstants.CYCLE_REDUCTION * epsilon * epsilon));
    State found = iterate(now, matrix, reachable, limit);
    Expr x = now.running().select(sealed.removeMeans(now.x().plus(found.x())), now.x());
    Expr r = sealed.removeMeans(b.minus(matrix.times(x)));
    Expr norm = now.running().select(matrix.norm(r), now.norm());
    Expr rounding = matrix.diagonal().times(x).times(epsilon);
    Expr exhausted = limit.atMost(found.iterations());
    Expr stalled = norm.above(now.norm().times(0.25)).and(exhausted.not());
    Expr floor =
        matrix
            .norm(rounding)
            .times(
                stalled.select(
                    b.number(SharedConstants.STALLED_FLOOR),
                    b.number(SharedConstants.ROUNDING_FLOOR)));
    Expr unfinished = now.running().and(norm.atMost(target.max(floor)).and(norm.isFinite()).not());
    Expr hopeless = stalled.or(exhausted).or(norm.isFinite().not());
    return new State(
        x,
        r,
        norm,
        found.iterations(),
        unfinished.and(hopeless.not()),
        now.failed().or(unfinished.and(hopeless)));
  }

  /** The preconditioned residual, and its dot product with the residual. */
  private record Direction(Expr z, Expr rz) {
    /** The diagonal evens out the jumps of a mass. Other systems take plain CG. */
    static Direction of(GraphOperator matrix, Expr r, Expr norm) {
      if (matrix.mass() == null) {
        return new Direction(r, norm);
      }
      Expr z = r.over(matrix.diagonal());
      return new Direction(z, matrix.dot(r, z));
    }
  }

  /** CG from zero. Returns a state whose x is the correction. */
  private static State iterate(State now, GraphOperator matrix, Expr target, Expr limit) {
    State start =
        new State(
            now.x().zeros(), now.r(), now.norm(), now.iterations(), now.running(), now.failed());
    Direction first = Direction.of(matrix, now.r(), now.norm());
    return State.from(
        Functions.loop(
            "cg",
            Lists.join(start.operands(), List.of(first.z(), first.rz())),
            Lists.join(List.of(target, limit), matrix.operands()),
            state -> State.from(state).running(),
            (state, c) ->
                step(
                    State.from(state),
                    state.get(6),
                    state.get(7),
                    matrix.inLoop(c),
                    c.get(0),
                    c.get(1))));
  }

  private static List<Expr> step(
      State now, Expr p, Expr rz, GraphOperator matrix, Expr target, Expr limit) {
    Expr kp = matrix.times(p);
    Expr curvature = matrix.dot(p, kp);
    Expr moves = now.running().and(curvature.above(curvature.number(0)));
    Expr alpha = rz.over(curvature).onlyWhere(moves);
    Expr r = now.r().minus(kp.times(alpha));
    Expr norm = matrix.norm(r);
    Direction steepest = Direction.of(matrix, r, norm);
    Expr beta = steepest.rz().over(rz).onlyWhere(moves);
    Expr iterations = now.iterations().plus(now.running().cast(DataType.DT_INT32));
    Expr running = moves.and(norm.above(target)).and(iterations.below(limit));
    State next =
        new State(now.x().plus(p.times(alpha)), r, norm, iterations, running, now.failed());
    return Lists.join(next.operands(), List.of(steepest.z().plus(p.times(beta)), steepest.rz()));
  }
}
