package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.program.Packed;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Outline;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The signed distance of a lattice's distinct samples from the nearest of some bodies, cut off at
 * {@link #band}; and, if there are several, the number of that body. On a tie that is the later
 * one. Beyond the band it is their count.
 */
public record Rasterise(FieldFactory factory, Lattice lattice, List<Solid> solids, Choice choice)
    implements FusedOp<List<Expr>> {
  private static final Kernel KERNEL = Kernel.of("Rasterise", Backward::adjoint);

  /** A centre and a matrix. */
  private static final long POSE_NUMBERS = 12;

  /** Which body a sample takes. */
  public enum Choice {
    NEAREST,
    /** The nearest, where all the bodies that cover a sample tie, at a distance of 0. */
    COVERING,
    /** The next after the nearest. */
    SECOND
  }

  public static double band(Lattice lattice) {
    return SharedConstants.BAND * lattice.longestSpacing();
  }

  @Override
  public List<Expr> definition() {
    Points points = new Points(factory.tf(), lattice);
    Expr band = points.factory().number(band(lattice));
    Expr nearest = points.zeros().plus(band).cast(factory.type());
    Expr owner = factory.number(solids.size());
    Expr second = nearest;
    Expr secondOwner = owner;
    Expr least = band.number(choice == Choice.COVERING ? 0 : -band(lattice));
    for (int i = 0; i < solids.size(); i++) {
      Expr precise = solids.get(i).distance(points).max(least);
      Expr own = precise.cast(factory.type());
      Expr wins = precise.below(band).and(own.atMost(nearest));
      if (choice == Choice.SECOND) {
        Expr follows = precise.below(band).and(own.atMost(second));
        second = wins.select(nearest, follows.select(own, second));
        secondOwner = wins.select(owner, follows.select(factory.number(i), secondOwner));
      }
      nearest = wins.select(own, nearest);
      owner = wins.select(factory.number(i), owner);
    }
    Expr distance = choice == Choice.SECOND ? second : nearest;
    return solids.size() > 1
        ? List.of(distance, (choice == Choice.SECOND ? secondOwner : owner).discreteChoice())
        : List.of(distance);
  }

  /** By the kernel where formulas are fused. */
  public List<Expr> build() {
    return build(Fusion.isOn(factory.tf()) ? Implementation.NATIVE : Implementation.GRAPH);
  }

  @Override
  public List<Expr> fused() {
    Outline outline = new Outline(factory);
    solids.forEach(solid -> outline.body((Body) solid.form()));
    Poses poses = new Poses(factory, solids);
    List<Expr> parts = new ArrayList<>();
    for (int a = 0; a < 3; a++) {
      parts.add(
          a < lattice.dims() ? poses.centre(a) : factory.precise().along(0, solids.size(), i -> 0));
    }
    parts.addAll(poses.turn());
    parts.add(outline.numbers.build());
    Expr numbers =
        Columns.joined(parts).reshape(-1, POSE_NUMBERS * solids.size() + outline.numbers.width());
    for (Expr table : outline.tables) {
      // The numbers tell the kernel the size of the batch.
      numbers = Lattice.batchOf(table) == 1 ? numbers : numbers.plus(table.first(0).zeros());
    }
    byte[] tree = Packed.of(outline.tree).toByteArray();
    Named outputs =
        KERNEL
            .on(factory, lattice)
            .input("numbers", numbers)
            .input("tables", outline.tables)
            .input("spacing", lattice.spacing(factory.tf()))
            .attribute("stagger", new long[] {lattice.stagger()})
            .attribute("covering", choice == Choice.COVERING ? 1 : 0)
            .attribute("second", choice == Choice.SECOND ? 1 : 0)
            .count("O", solids.size() > 1 ? 1 : 0)
            .with(op -> op.setAttr("tree", tree))
            .outputs();
    long batch = Lattice.batchOf(numbers);
    long[] shape =
        IntStream.rangeClosed(0, lattice.dims())
            .mapToLong(i -> i == 0 ? batch : lattice.count(lattice.dims() - i))
            .toArray();
    return Lists.join(
        List.of(outputs.get("distance").knownParameter(shape)),
        outputs.list("owner").stream()
            .map(owner -> owner.knownParameter(shape).discreteChoice())
            .toList());
  }
}
