package io.solenoid.internal.boundary;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Places;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.SideValues;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The boundary condition on one side at one time: that of the side itself, and those of its
 * patches. Its arrays lie on the side, and broadcast against a field's outermost layer.
 */
public record SideCondition(Lattice cells, Side side, Boundary boundary, Clock clock) {
  /**
   * A Dirichlet value.
   *
   * @param where the samples and batch entries that it holds for; null for all
   * @param varies whether it differs along the side. Then it has a number for each sample
   */
  record Held(Expr value, @Nullable Expr where, boolean varies) {}

  private int axis() {
    return side.axis().index();
  }

  private List<Boundary> pieces() {
    return Lists.join(
        List.of(boundary),
        boundary.values().patches().stream().map(SideValues.Patch::boundary).toList());
  }

  public boolean isPatched() {
    return !boundary.values().patches().isEmpty();
  }

  /** Whether a part of it is of this type. */
  public boolean has(Boundary.Type type) {
    return pieces().stream().anyMatch(piece -> piece.type() == type);
  }

  /** Whether a viscous fluid sticks to a part of it. */
  public boolean isNoSlip() {
    return has(Boundary.Type.WALL) || has(Boundary.Type.INFLOW);
  }

  /** Whether it may have a normal velocity other than 0. One with patches counts as driven. */
  public boolean drives() {
    SideValues<Boundary> values = boundary.values();
    return isPatched()
        || (has(Boundary.Type.INFLOW)
            && !values.velocity().isZero(values.normalOnly() ? 0 : axis()));
  }

  /** Whether it has one velocity, of plain numbers. */
  public boolean isFixed() {
    return !isPatched() && boundary.values().velocity().isFixed();
  }

  /** The places of its patches. */
  public Stream<Quantity> shares() {
    return boundary.values().patches().stream().map(SideValues.Patch::share);
  }

  /** All that its velocity depends on. */
  public Stream<Quantity> velocities() {
    return Stream.concat(shares(), pieces().stream().map(piece -> piece.values().velocity()));
  }

  /** The scalars' values and fluxes, by their names. */
  public Stream<Map.Entry<String, Quantity>> scalars() {
    return pieces().stream()
        .map(Boundary::values)
        .flatMap(
            values ->
                Stream.concat(
                    values.scalars().entrySet().stream(), values.fluxes().entrySet().stream()));
  }

  /** Whether the velocity across it is a function of the place. */
  boolean hasProfile() {
    SideValues<Boundary> values = boundary.values();
    return values.normalOnly()
        ? values.velocity().variesInSpace()
        : values.velocity().variesInSpace(axis());
  }

  /** The speed into the domain. Requires that it {@link #isFixed}. */
  public double inwardSpeed() {
    SideValues<Boundary> values = boundary.values();
    return values.normalOnly()
        ? values.velocity().fixed(0)
        : values.velocity().fixed(axis()) * (side.isHigh() ? -1 : 1);
  }

  /** The sum over the pieces of their share of each sample, times their value if they have one. */
  private Expr blend(
      FieldFactory factory, Lattice lattice, Function<Boundary, @Nullable Expr> value) {
    if (!isPatched()) {
      return Objects.requireNonNullElse(value.apply(boundary), factory.uniform(factory.number(0)));
    }
    Places places = lattice.placesOn(side);
    List<SideValues.Patch<Boundary>> patches = boundary.values().patches();
    Expr sum = places.zeros(factory);
    Expr left = factory.number(1);
    for (int i = patches.size() - 1; i >= -1; i--) {
      Expr share =
          i < 0
              ? left
              : patches.get(i).share().field(factory, places).max(factory.number(0)).min(left);
      Expr own = value.apply(i < 0 ? boundary : patches.get(i).boundary());
      sum = own == null ? sum : sum.plus(own.times(share));
      left = left.minus(share);
    }
    return sum;
  }

  private Expr share(FieldFactory factory, Lattice lattice, Predicate<Boundary> chosen) {
    return blend(factory, lattice, piece -> chosen.test(piece) ? factory.number(1) : null)
        .discreteChoice();
  }

  /** The mean over the pieces that have a value. */
  private Expr mean(
      FieldFactory factory, Lattice lattice, Function<Boundary, @Nullable Expr> value) {
    Expr sum = blend(factory, lattice, value);
    return isPatched()
        ? sum.over(
            blend(factory, lattice, piece -> value.apply(piece) == null ? null : factory.number(1))
                .max(factory.number(1e-6)))
        : sum;
  }

  /** The samples that an inflow touches. */
  Expr inflow(FieldFactory factory, Lattice lattice) {
    return share(factory.precise(), lattice, piece -> piece.type() == Boundary.Type.INFLOW)
        .above(factory.precise().number(1e-6));
  }

  /**
   * The faces that are mostly open, unless an inflow touches them. Requires that it has patches.
   */
  Expr open(FieldFactory factory) {
    return share(factory.precise(), cells, piece -> piece.type() == Boundary.Type.OPEN)
        .above(factory.precise().number(0.5))
        .and(inflow(factory, cells).not());
  }

  private Expr component(FieldFactory factory, Boundary piece, Lattice lattice, int component) {
    Quantity velocity = piece.values().velocity().at(clock);
    Places places = lattice.placesOn(side);
    return piece.values().normalOnly()
        ? (component == axis() ? velocity : Quantity.ZERO)
            .field(factory, places)
            .times(side.isHigh() ? -1 : 1)
        : velocity.component(factory, component, places);
  }

  /**
   * The velocity across it. A face takes the mean of a parabolic profile or of a patch over its
   * area, so the flux is exact; of a formula it takes the value at its centre.
   */
  public Expr normalVelocity(FieldFactory factory) {
    Expr velocity =
        blend(
            factory,
            cells,
            piece -> piece.type() == Boundary.Type.INFLOW ? inflowVelocity(factory, piece) : null);
    return hasProfile() ? velocity.plus(factory.uniform(factory.number(0))) : velocity;
  }

  private Expr inflowVelocity(FieldFactory factory, Boundary piece) {
    Expr velocity = component(factory, piece, cells, axis());
    for (int across = 0; across < cells.dims() && piece.values().parabolic(); across++) {
      if (across != axis() && !cells.isPeriodic(across)) {
        double h = 1.0 / cells.count(across);
        velocity =
            velocity.times(
                factory.along(
                    across,
                    cells.count(across),
                    i -> 6 * (i + 0.5) * h * (1 - (i + 0.5) * h) - h * h / 2));
      }
    }
    return velocity;
  }

  /** A velocity component along it, where the fluid sticks. */
  @Nullable Held tangential(FieldFactory factory, int component) {
    if (!isNoSlip() || component == axis()) {
      return null;
    }
    Lattice faces = cells.faces(component);
    Predicate<Boundary> sticks =
        piece -> piece.type() == Boundary.Type.WALL || piece.type() == Boundary.Type.INFLOW;
    return held(
        factory,
        faces,
        mean(
            factory,
            faces,
            piece -> sticks.test(piece) ? component(factory, piece, faces, component) : null),
        pieces().stream().allMatch(sticks) ? null : mostly(factory, faces, sticks),
        isPatched() || boundary.values().velocity().variesInSpace(component));
  }

  private Expr mostly(FieldFactory factory, Lattice lattice, Predicate<Boundary> chosen) {
    // A patch that ends exactly on a sample holds it.
    return share(factory.precise(), lattice, chosen).above(factory.precise().number(0.5 - 1e-9));
  }

  /**
   * A scalar's value. An inflow that gives none has the ambient one. Where fluid leaves through an
   * inflow, the scalar leaves with it, so there is no value.
   */
  @Nullable Held scalar(FieldFactory factory, String name, Quantity ambient) {
    Predicate<Boundary> enters = piece -> piece.type() == Boundary.Type.INFLOW;
    Predicate<Boundary> holds =
        piece -> !enters.test(piece) && piece.values().scalars().containsKey(name);
    if (pieces().stream().noneMatch(enters.or(holds)) || (isFixed() && inwardSpeed() < 0)) {
      return null;
    }
    Function<Predicate<Boundary>, Expr> value =
        chosen ->
            mean(
                factory,
                cells,
                piece ->
                    chosen.test(piece)
                        ? piece
                            .values()
                            .scalars()
                            .getOrDefault(name, ambient)
                            .at(clock)
                            .field(factory, cells.placesOn(side))
                        : null);
    Expr outward =
        drives() && !isFixed()
            ? normalVelocity(factory).discreteChoice().times(side.isHigh() ? 1 : -1)
            : null;
    if (outward != null && !isPatched() && !hasProfile()) {
      outward = outward.reduce("Mean", cells.dims());
    }
    Expr entering = outward == null ? null : outward.atMost(factory.number(0));
    if (entering == null || !isPatched()) {
      return held(
          factory,
          cells,
          value.apply(enters.or(holds)),
          entering,
          hasProfile() || boundary.values().scalars().getOrDefault(name, ambient).variesInSpace());
    }
    Expr inflow = inflow(factory, cells);
    return held(
        factory,
        cells,
        inflow.select(value.apply(enters), value.apply(holds)),
        inflow.select(entering, mostly(factory, cells, holds)).discreteChoice(),
        true);
  }

  private Held held(
      FieldFactory factory, Lattice lattice, Expr value, @Nullable Expr where, boolean varies) {
    if (!varies) {
      return new Held(value, where, false);
    }
    Expr zeros = lattice.placesOn(side).zeros(factory);
    return new Held(value.plus(zeros), where == null ? null : where.and(zeros.is(0)), true);
  }

  /** Whether a part of it prescribes the flux of this scalar. */
  public boolean hasFlux(String name) {
    return pieces().stream().anyMatch(piece -> piece.values().fluxes().containsKey(name));
  }

  /** The flux of a scalar into the fluid, if a part of it prescribes one. */
  @Nullable Expr flux(FieldFactory factory, String name) {
    if (!hasFlux(name)) {
      return null;
    }
    return blend(
        factory,
        cells,
        piece -> {
          Quantity flux = piece.values().fluxes().get(name);
          return flux == null ? null : flux.at(clock).field(factory, cells.placesOn(side));
        });
  }

  /** Throws if it does not fit the grid, or contradicts itself. */
  void check() {
    for (Boundary piece : pieces()) {
      Quantity velocity = piece.values().velocity();
      if (!piece.values().normalOnly()) {
        velocity.requireVector(
            "velocity of side " + side, cells.dims(), Quantity.Varying.IN_SPACE_AND_TIME);
      }
      if (piece.type() == Boundary.Type.WALL && velocity.isKnownNonzero(axis())) {
        throw new IllegalArgumentException(
            "The wall at %s can only slide along itself, but its velocity is %s. Use an inflow."
                .formatted(side, velocity));
      }
    }
    if (hasProfile() && boundary.values().parabolic()) {
      throw new IllegalArgumentException(
          "The inflow at "
              + side
              + " has a profile of its own, so it cannot also be parabolic. Keep one.");
    }
  }
}
