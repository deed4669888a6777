package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Functions;
import io.solenoid.internal.tf.Gradients;
import io.solenoid.internal.tf.Node;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.tensorflow.ConcreteFunction;
import org.tensorflow.GraphOperation;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * The linear complementarity problem of contact: {@code x >= 0} and {@code A x >= b}, with equality
 * in one of them for each contact. A is {@code J W J^T} plus a small compliance, and has a unit
 * diagonal.
 *
 * <p>Conjugate gradients solve it, with the projections and the proportioning of Dostál's MPRGP. A
 * large mass ratio gives only a few small eigenvalues, so it costs them few iterations. The
 * gradient solves the same system on the contacts that press.
 *
 * @param jacobian J: {@code [contacts, 2 bodies, degrees of freedom]}
 * @param response {@code W J}, in the same shape
 * @param rows of each contact's bodies: {@code [contacts, 2]}
 * @param bodies their number
 */
record Complementarity(Expr jacobian, Expr response, Expr rows, Expr bodies) {
  private static final String MARK = "_solenoid_contact";

  /** It makes the solution unique where contacts are redundant, and finite where none exists. */
  private static final double COMPLIANCE = 1e-7;

  private static final int MOST_ITERATIONS = 2000;
  private static final double ENDLESS = 1e300;

  /** An eager session marks the functions that it is given, so it shares none with a graph. */
  private static final Map<Boolean, ConcreteFunction> functions = new ConcurrentHashMap<>();

  private static Complementarity of(List<Expr> parts) {
    return new Complementarity(parts.get(0), parts.get(1), parts.get(2), parts.get(3));
  }

  private List<Expr> parts() {
    return List.of(jacobian, response, rows, bodies);
  }

  private Expr times(Expr x) {
    Expr velocity = response.times(x.reshape(-1, 1, 1)).summedAt(rows, bodies);
    return jacobian
        .times(velocity.gather(rows, 0))
        .reduce("Sum", 2)
        .reshape(-1, 1)
        .plus(x.times(COMPLIANCE));
  }

  /**
   * The column x for a column b.
   *
   * @param unit what turns each row of a residual into a velocity
   * @param tolerance of that velocity, as a share of the largest that b asks for
   */
  Expr solve(Expr b, Expr unit, double tolerance) {
    Ops tf = b.tf();
    tf.scope().env().attachFunction(function(tf));
    Complementarity fixed = of(parts().stream().map(Expr::withoutInfluence).toList());
    Expr share = b.number(tolerance);
    Expr x =
        fixed
            .iterate(b.withoutInfluence(), b.number(0), unit.withoutInfluence(), share)
            .withoutInfluence();
    if (tf.scope().env().isEager()) {
      return x;
    }
    Gradients.registerMarked(MARK, Complementarity::gradient);
    Expr presses = x.above(x.number(0)).cast(x.type()).discreteChoice();
    return Node.of(tf, "IdentityN")
        .inputList(Lists.join(List.of(x, b.minus(times(x)), presses, share), fixed.parts()))
        .with(op -> op.setAttr(MARK, true))
        .output();
  }

  /** A change of the residual moves x by the inverse of A on the contacts that press. */
  private static List<Expr> gradient(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    Complementarity all = of(inputs.subList(4, 8));
    Expr presses = inputs.get(2);
    Expr mask = presses.reshape(-1, 1, 1);
    Expr adjoint =
        new Complementarity(
                all.jacobian.times(mask), all.response.times(mask), all.rows, all.bodies)
            .iterate(
                gradients.get(0).times(presses), mask.number(-ENDLESS), presses, inputs.get(3));
    return Lists.of(inputs.size(), i -> i == 1 ? adjoint : Gradients.none(inputs.get(i)));
  }

  private Expr iterate(Expr b, Expr bound, Expr unit, Expr tolerance) {
    return Functions.call(
            b.tf(), function(b.tf()), Lists.join(parts(), List.of(b, bound, unit, tolerance)))
        .get(0)
        .reshape(-1, 1);
  }

  private static ConcreteFunction function(Ops tf) {
    DataType real = DataType.DT_DOUBLE;
    DataType whole = DataType.DT_INT32;
    return functions.computeIfAbsent(
        tf.scope().env().isEager(),
        unused ->
            Functions.define(
                "solenoid_contact",
                List.of(real, real, whole, whole, real, real, real, real),
                Complementarity::loop));
  }

  /** The state is x, the residual, the direction, the last squared gradient or 0, and the count. */
  private static List<Expr> loop(List<Expr> in) {
    Expr b = in.get(4);
    Expr bound = in.get(5);
    Expr unit = in.get(6);
    Expr zeros = b.zeros();
    Expr enough = largest(admissible(zeros, b, bound).times(unit).abs()).times(in.get(7));
    return Functions.loop(
            "solenoid_contact",
            List.of(zeros, b, zeros, b.number(0), b.number(0)),
            Lists.join(in.subList(0, 4), List.of(bound, unit, enough)),
            all ->
                largest(admissible(all.get(0), all.get(1), all.get(9)).times(all.get(10)).abs())
                    .above(all.get(11))
                    .and(all.get(4).below(all.get(4).number(MOST_ITERATIONS))),
            (state, given) -> of(given).pass(state, given.get(4)))
        .subList(0, 1);
  }

  /** The residual, but for where it would push x below its bound. */
  private static Expr admissible(Expr x, Expr residual, Expr bound) {
    return x.above(bound).select(residual, residual.max(residual.number(0)));
  }

  private List<Expr> pass(List<Expr> state, Expr bound) {
    Expr x = state.get(0);
    Expr residual = state.get(1);
    Expr last = state.get(3);
    Expr zero = x.number(0);
    Expr all = admissible(x, residual, bound);
    Expr free = residual.onlyWhere(x.above(bound));
    Expr allSquared = dot(all, all);
    Expr freeSquared = dot(free, free);
    // More contacts start to press once they outweigh what is left to do on the others.
    Expr restarts = allSquared.above(freeSquared.times(2)).or(last.is(0));
    Expr direction = restarts.select(all, free.plus(state.get(2).times(freeSquared.over(last))));
    Expr product = times(direction);
    Expr slope = dot(residual, direction);
    Expr curvature = dot(direction, product);
    Expr step = slope.over(curvature);

    // Where that step crosses a bound, it ends there or is projected, whichever gains more.
    Expr room = direction.below(zero).select(bound.minus(x).over(direction), x.number(ENDLESS));
    Expr shorter = room.reduce("Min", 2).reshape().min(step);
    Expr ended = room.atMost(shorter).select(bound, x.plus(direction.times(shorter)));
    Expr projected = x.plus(direction.times(step)).max(bound);
    Expr change = projected.minus(x);
    Expr effect = times(change);
    Expr crosses = shorter.below(step);
    Expr projects =
        dot(change, residual.minus(effect.times(0.5)))
            .above(slope.minus(curvature.times(shorter).times(0.5)).times(shorter))
            .and(crosses);
    return List.of(
        projects.select(projected, ended),
        residual.minus(projects.select(effect, product.times(shorter))),
        direction,
        crosses.select(zero, restarts.select(allSquared, freeSquared)),
        state.get(4).plus(1));
  }

  private static Expr dot(Expr a, Expr b) {
    return a.times(b).reduce("Sum", 2).reshape();
  }

  private static Expr largest(Expr column) {
    return column.reduce("Max", 2).reshape();
  }
}
