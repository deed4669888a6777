package io.solenoid.physics.internal;

import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import java.util.List;

/**
 * What stiff terms add to a field q in one stage, as a linear function of its value at the stage's
 * end: {@code known + fromWalls - drag q - friction (q - q_wall) + dt div(diffusivity grad q)}.
 * Each list has the field's components, or none for 0. Only a velocity has a drag.
 *
 * @param fromWalls the known part of the friction, which the obstacles pay for
 * @param diffusivity for the whole stage. The tableau tells which share of the stage is implicit
 */
public record Implicit(
    List<Expr> known,
    List<Expr> drag,
    List<Expr> fromWalls,
    List<Expr> friction,
    Coefficient diffusivity) {
  public static final Implicit NONE = ofDrag(List.of(), List.of());

  public static Implicit ofDrag(List<Expr> known, List<Expr> drag) {
    return new Implicit(known, drag, List.of(), List.of(), Coefficient.NONE);
  }

  public static Implicit ofFriction(List<Expr> fromWalls, List<Expr> friction) {
    return new Implicit(List.of(), List.of(), fromWalls, friction, Coefficient.NONE);
  }

  public static Implicit ofDiffusion(List<Expr> known, Coefficient diffusivity) {
    return new Implicit(known, List.of(), List.of(), List.of(), diffusivity);
  }

  /** Both together. At most one of them may diffuse. */
  public Implicit plus(Implicit other) {
    return new Implicit(
        Vectors.plus(known, other.known),
        Vectors.plus(drag, other.drag),
        Vectors.plus(fromWalls, other.fromWalls),
        Vectors.plus(friction, other.friction),
        diffusivity.isZero() ? other.diffusivity : diffusivity);
  }

  /** A prediction plus all that is known. */
  public List<Expr> addedTo(List<Expr> predicted) {
    return Vectors.plus(Vectors.plus(predicted, known), fromWalls);
  }

  /** A scalar's prediction under the known part and the friction. */
  public Expr relaxed(Instant now, String scalar, Expr predicted) {
    Expr field = addedTo(List.of(predicted)).get(0);
    if (friction.isEmpty()) {
      return field;
    }
    Expr wall = now.geometry().immersed().wallValue(now.factory(), scalar);
    return field.plus(wall.minus(field).times(friction.get(0).over(friction.get(0).plus(1))));
  }
}
