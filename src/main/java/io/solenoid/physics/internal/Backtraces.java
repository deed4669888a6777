package io.solenoid.physics.internal;

import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.ops.Advect;
import io.solenoid.internal.ops.FixMass;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.UnaryOperator;

/** Semi-Lagrangian advection, with or without MacCormack's correction. */
public record Backtraces(Instant now, boolean maccormack) {
  /**
   * The fields, each on the lattice of its ghost cells, after dt. MacCormack's scheme restores a
   * scalar's total.
   */
  public List<Expr> advect(
      List<Expr> fields, List<GhostCells> ghosts, List<Expr> velocity, Expr dt) {
    return advect(fields, ghosts, velocity, dt, UnaryOperator.identity());
  }

  /** The same, with a change to a scalar before its total is restored. */
  public List<Expr> advect(
      List<Expr> fields,
      List<GhostCells> ghosts,
      List<Expr> velocity,
      Expr dt,
      UnaryOperator<Expr> change) {
    FieldFactory factory = now.factory();
    List<GhostCells> inflows =
        ghosts.stream().map(each -> each.inflowOnly(factory, now.sides())).toList();
    List<Expr> traced =
        new Advect(factory, now.masks(), maccormack, fields, inflows, velocity, dt)
            .build(now.implementation());
    if (!maccormack || ghosts.get(0).lattice().stagger() != Lattice.CENTRED) {
      return traced;
    }
    return List.of(
        new FixMass(
                factory,
                now.masks(),
                inflows.get(0),
                now.sides().passable(),
                fields.get(0),
                change.apply(traced.get(0)),
                velocity,
                dt)
            .build(now.implementation()));
  }
}
