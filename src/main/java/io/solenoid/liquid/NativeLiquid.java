package io.solenoid.liquid;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Node;
import io.solenoid.internal.Space;
import io.solenoid.physics.Domain;
import java.util.Collections;
import java.util.List;
import org.tensorflow.types.family.TFloating;

/** A liquid's hot operators as the fused ops of {@code native/ops/liquid_ops.cc}. */
record NativeLiquid(Space space, Domain domain) implements LiquidBodies {
  NativeLiquid {
    LiquidGradients.register();
  }

  @Override
  public Expr shift(Expr rows, Expr by) {
    return like(op(LiquidGradients.SHIFT).inputs(rows, by).output(), rows);
  }

  @Override
  public <T extends TFloating> Deposit<T> scatter(Particles<T> particles) {
    int dims = space.dims();
    List<Expr> out =
        withParticles(LiquidGradients.SCATTER, particles)
            .with(op -> op.setAttr("D", dims))
            .outputs();
    Expr batch = particles.positions;
    return new Deposit<>(
        faces(out, 0, batch),
        domain.cells().shaped(out.get(dims), batch),
        faces(out, dims + 1, batch));
  }

  @Override
  public <T extends TFloating> Particles<T> gather(Particles<T> particles, Flow flow, Expr dt) {
    Walls walls = new Walls(space, domain);
    long[] open = Lists.bits(2 * space.dims(), side -> walls.isOpen(side / 2, side % 2 == 1));
    List<Expr> out =
        withParticles(LiquidGradients.GATHER, particles)
            .inputs(dt.reshape(-1), space.vector(flow.keep()))
            .inputList(flow.before())
            .inputList(flow.after())
            .inputList(flow.carrier())
            .with(op -> op.setAttr("open", open))
            .outputs();
    return new Particles<>(
        like(out.get(0), particles.positions),
        like(out.get(1), particles.positions),
        like(out.get(2), particles.present).frozen(),
        particles.affine == null ? null : like(out.get(3), particles.affine));
  }

  @Override
  public Known extrapolate(List<Expr> values, List<Expr> known, int layers) {
    List<Expr> out =
        op(LiquidGradients.EXTRAPOLATE)
            .inputList(values)
            .inputList(known.stream().map(Expr::frozen).toList())
            .with(op -> op.setAttr("layers", layers))
            .outputs();
    return new Known(faces(out, 0, values.get(0)), faces(out, space.dims(), values.get(0)));
  }

  @Override
  public Conditions bound(Expr fill, List<Expr> velocity) {
    int dims = space.dims();
    List<Expr> imposed = domain.imposed(space);
    List<Expr> out =
        op(LiquidGradients.BOUND)
            .inputs(fill, domain.flags(space.tf()))
            .inputList(velocity)
            .inputList(imposed.isEmpty() ? Collections.nCopies(dims, space.absent()) : imposed)
            .outputs();
    return new Conditions(
        out.get(2 * dims + 1).frozen(),
        domain.cells().shaped(out.get(0), fill),
        faces(out, 1, fill),
        faces(out, dims + 1, fill),
        faces(out, 2 * dims + 2, fill));
  }

  private Node op(String type) {
    return domain.cells().op(space.tf(), type);
  }

  private Node withParticles(String type, Particles<?> particles) {
    return op(type)
        .inputs(particles.positions, particles.velocities, particles.present.frozen())
        .inputs(particles.affine == null ? space.absent() : particles.affine)
        .inputs(domain.cells().spacing(space.tf()));
  }

  private List<Expr> faces(List<Expr> outputs, int first, Expr batch) {
    return Lists.of(
        space.dims(), a -> domain.cells().faces(a).shaped(outputs.get(first + a), batch));
  }

  /** States an output's shape. */
  private static Expr like(Expr output, Expr input) {
    return output.apply("Reshape", input.shape().frozen());
  }
}
