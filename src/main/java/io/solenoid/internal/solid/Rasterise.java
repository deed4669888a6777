package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.program.Packed;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.shape.Outline;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The signed distance of a lattice's distinct samples from the nearest of some bodies, cut off at
 * {@link #band}; and, if there are several, the number of that body. On a tie that is the later
 * one. Beyond the band it is their count.
 *
 * @param covering whether all the bodies that cover a sample tie, at a distance of 0
 */
public record Rasterise(FieldFactory factory, Lattice lattice, List<Solid> solids, boolean covering)
    implements FusedOp<List<Expr>> {
  private static final Kernel KERNEL = Kernel.of("Rasterise", Backward::adjoint);

  public static double band(Lattice lattice) {
    return SharedConstants.BAND * lattice.longestSpacing();
  }

  @Override
  public List<Expr> definition() {
    Points points = new Points(factory.tf(), lattice);
    Expr band = points.factory().number(band(lattice));
    Expr nearest = points.zeros().plus(band).cast(factory.type());
    Expr owner = factory.number(solids.size());
    for (int i = 0; i < solids.size(); i++) {
      Expr precise = solids.get(i).distance(points).max(band.number(covering ? 0 : -band(lattice)));
      Expr own = precise.cast(factory.type());
      Expr wins = precise.below(band).and(own.atMost(nearest));
      nearest = wins.select(own, nearest);
      owner = wins.select(factory.number(i), owner);
    }
    return solids.size() > 1 ? List.of(nearest, owner.discreteChoice()) : List.of(nearest);
  }

  @Override
  public List<Expr> fused() {
    Outline outline = new Outline(factory);
    solids.forEach(solid -> solid.outline(outline, factory.precise()));
    Expr numbers =
        Columns.of(factory.precise(), outline.numbers).reshape(-1, outline.numbers.size());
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
            .attribute("covering", covering ? 1 : 0)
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
