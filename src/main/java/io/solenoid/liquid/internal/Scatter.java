package io.solenoid.liquid.internal;

import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.ArrayList;
import java.util.List;

/**
 * The particle-to-grid transfer, with linear weights. Under APIC a particle carries the velocity
 * {@code v + C (x_face - x)} to each face (Jiang et al. 2015).
 */
public record Scatter(FieldFactory factory, Lattice cells, ParticleRows particles)
    implements FusedOp<Scatter.OnGrid> {
  private static final Kernel KERNEL = Kernel.of("Scatter", Backward::adjoint);

  /**
   * What the particles leave on the grid.
   *
   * @param fill their volume fraction in each cell, which takes no account of obstacles
   * @param touched the faces that lie near a particle
   */
  public record OnGrid(List<Expr> velocity, Expr fill, List<Expr> touched) {}

  @Override
  public OnGrid definition() {
    int dims = factory.dims();
    List<Expr> places = particles.inCells(cells.grid());
    Expr present = particles.present().discreteChoice();
    Expr affine = particles.affine();
    List<Expr> velocity = new ArrayList<>();
    List<Expr> touched = new ArrayList<>();
    for (int c = 0; c < dims; c++) {
      Corners corners = new Corners(factory, cells.faces(c), places);
      Expr carried = particles.velocities().at(1, c);
      for (int a = 0; a < dims && affine != null; a++) {
        carried = carried.plus(affine.at(1, c * dims + a).times(corners.offset(a)));
      }
      Expr mass = corners.scatter(present);
      Expr least = factory.number(SharedConstants.LEAST_MASS);
      touched.add(mass.above(least));
      velocity.add(
          corners.scatter(carried.times(present)).over(mass.max(least)).onlyWhere(touched.get(c)));
    }
    Expr fill = new Corners(factory, cells, places).scatter(present).times(1.0 / (1 << dims));
    return new OnGrid(velocity, fill, touched);
  }

  @Override
  public OnGrid fused() {
    Named outputs = particles.into(KERNEL.on(factory, cells), cells).outputs();
    Expr batch = particles.positions();
    return new OnGrid(
        outputs.faces("velocity", cells, batch),
        cells.shaped(outputs.get("fill"), batch),
        outputs.faces("touched", cells, batch));
  }
}
