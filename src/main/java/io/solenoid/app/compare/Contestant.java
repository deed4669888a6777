package io.solenoid.app.compare;

import io.solenoid.internal.cuda.Cuda;
import io.solenoid.pressure.MatrixLayout;
import io.solenoid.pressure.Preconditioner;
import io.solenoid.pressure.PressureSolver;
import java.util.ArrayList;
import java.util.List;

/** A solver under the name that the reports give it. */
record Contestant(String name, PressureSolver solver) {
  /** Every solver and layout, with the tolerance and limits of {@code settings}. */
  static List<Contestant> all(PressureSolver settings) {
    List<Contestant> all = new ArrayList<>();
    for (PressureSolver.Type type :
        List.of(
            PressureSolver.Type.MULTIGRID,
            PressureSolver.Type.DIRECT,
            PressureSolver.Type.ICCG,
            PressureSolver.Type.GRAPH,
            PressureSolver.Type.JACOBI,
            PressureSolver.Type.MEHRSTELLEN)) {
      all.add(new Contestant(type.toString(), settings.withType(type)));
      if (type == PressureSolver.Type.GRAPH) {
        all.add(new Contestant("graph xla", settings.withType(type).withXla(true)));
      }
    }
    PressureSolver cuda = settings.withType(PressureSolver.Type.CUDA);
    if (Cuda.problem().isPresent()) {
      all.add(new Contestant("cuda", cuda));
      return all;
    }
    for (Preconditioner preconditioner : List.of(Preconditioner.NONE, Preconditioner.MULTIGRID)) {
      for (MatrixLayout layout : MatrixLayout.values()) {
        if (layout != MatrixLayout.AUTO) {
          all.add(
              new Contestant(
                  "cuda "
                      + layout
                      + (preconditioner == Preconditioner.NONE ? " plain" : " multigrid"),
                  cuda.withLayout(layout).withPreconditioner(preconditioner)));
        }
      }
    }
    return all;
  }

  boolean isCuda() {
    return solver.type() == PressureSolver.Type.CUDA;
  }

  /** The stand-in driver's times say nothing about a GPU. */
  boolean isTimed() {
    return !isCuda() || !Cuda.isStandIn();
  }

  /** The name of all that take the same iterations: the layout makes no difference to those. */
  String method() {
    return isCuda() ? name.replace(" " + solver.layout(), "") : solver.type().toString();
  }
}
