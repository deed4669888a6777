package io.solenoid.smoke.internal;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.EddyViscosity;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * How a smoke diffuses its momentum and its scalars.
 *
 * @param molecular the viscosity without the subgrid model's
 * @param usual for the scalars that have none of their own
 * @param prandtl the eddy viscosity over the eddy diffusivity
 */
public record Diffusivities(
    Quantity molecular,
    Quantity usual,
    Map<String, Quantity> own,
    @Nullable EddyViscosity<TFloating> subgrid,
    Quantity prandtl) {
  public Diffusivity viscosity() {
    return new Diffusivity("viscosity", molecular, subgrid == null ? null : Quantity.of(1));
  }

  public Diffusivity of(String scalar) {
    return new Diffusivity(
        "diffusivity of the " + scalar,
        own.getOrDefault(scalar, usual),
        subgrid == null ? null : prandtl);
  }

  /** The snapshot with the eddy viscosity of its velocity. */
  public Snapshot withEddyViscosity(Ops tf, Snapshot now) {
    if (subgrid == null) {
      return now;
    }
    Lattice cells = now.domain().geometry().cells();
    Expr eddy =
        cells.read(tf, "eddy viscosity", subgrid.of(tf, now.domain(), now.state().velocity()));
    return now.withEddyViscosity(
        Fusion.stored(eddy.cast(cells.factory(tf, now.state().pressure()).type())));
  }
}
