package io.solenoid.app.validate;

import io.solenoid.internal.render.Chart;
import java.util.List;
import java.util.function.Function;

/** A flow whose answer is known. Coarse, it takes seconds, and may exceed the tolerances. */
public record Case(String name, Function<Boolean, Result> run) {
  public record Result(List<Finding> findings, List<Chart> charts) {}

  public static List<Case> all() {
    return List.of(
        new Case("taylor-green", ExactFlows::taylorGreen),
        new Case("poiseuille", ExactFlows::poiseuille),
        new Case("womersley", ExactFlows::womersley),
        new Case("varying-viscosity", Manufactured::varyingViscosity),
        new Case("conduction", Conduction::annulus),
        new Case("cavity-100", coarse -> Cavities.driven(100, coarse)),
        new Case("cavity-1000", coarse -> Cavities.driven(1000, coarse)),
        new Case("heated-1e3", coarse -> Cavities.heated("1e3", coarse ? 20 : 48, 1)),
        new Case("heated-1e4", coarse -> Cavities.heated("1e4", coarse ? 32 : 64, 0.5)),
        new Case("heated-1e6", coarse -> Cavities.heated("1e6", coarse ? 48 : 160, 0.15)),
        new Case("cylinder-2d-1", Cylinders::steady),
        new Case("cylinder-2d-2", Cylinders::shedding),
        new Case("cylinder-2d-3", Cylinders::pulse),
        new Case("sphere-drag", Spheres::drag),
        new Case("momentum-balance", Bodies::balance),
        new Case("added-mass", Bodies::addedMass),
        new Case("taylor-couette", Bodies::couette),
        new Case("taylor-green-3d", Transition::dissipation),
        new Case("large-eddies", Transition::largeEddies),
        new Case("drag-gradient", DragGradient::check),
        new Case("dam-break-front", Liquids::front),
        new Case("liquid-volume", Liquids::volume),
        new Case("free-disc", FreeMotion::release),
        new Case("free-disc-shear", FreeMotion::shear),
        new Case("sphere-settling", Spheres::settling),
        new Case("vortex-induced-vibration", Vibration::lockIn),
        new Case("floating-box", FreeMotion::floating),
        new Case("nusselt-film", Films::film),
        new Case("drop-pressure", Capillarity::laplace),
        new Case("drop-period", Capillarity::rayleigh),
        new Case("capillary-wave", Capillarity::wave));
  }
}
