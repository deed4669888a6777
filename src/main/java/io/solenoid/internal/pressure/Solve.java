package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Gradients;
import io.solenoid.internal.tf.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.GraphOperation;
import org.tensorflow.OperationAttributeInspector;
import org.tensorflow.OperationBuilder;
import org.tensorflow.op.Ops;

/**
 * One solve in a graph, and the adjoint gradient that all solvers share.
 *
 * <p>The solver's result is cut off from backpropagation, and then passes through an {@code
 * IdentityN} together with the right-hand side and the matrix. That node carries the settings in
 * its attributes, and its gradient solves again. It is a stock op, so a graph with the graph solver
 * needs no native library.
 */
record Solve(Plan plan, Lattice cells, float shift, boolean transposed, FieldFactory factory) {
  private static final String MARK = "_solenoid_solver";
  private static final Kernel ON_THE_CPU = Kernel.withoutGradient("Solve");
  private static final Kernel CUDA = Kernel.withoutGradient("SolveCuda");

  @SuppressWarnings("try")
  Solution build(Expr rhs, @Nullable Expr guess, Matrix matrix) {
    if (plan.implementation() != Implementation.NATIVE) {
      if (!plan.converges()) {
        try (Fusion stock = Fusion.open(factory.tf(), Implementation.GRAPH)) {
          return Solution.from(GraphRelaxation.solve(this, rhs, matrix));
        }
      }
      GraphSolver.attach(this, matrix);
    }
    if (factory.tf().scope().env().isEager()) {
      return run(rhs, guess, matrix);
    }
    Gradients.registerMarked(MARK, Solve::gradient);
    return differentiable(rhs, guess, matrix);
  }

  private Solution differentiable(Expr rhs, @Nullable Expr guess, Matrix matrix) {
    Solution solution = run(rhs, guess, matrix);
    Expr cut = Node.of(factory.tf(), "StopGradient").inputs(solution.pressure()).output();
    Expr pressure =
        Node.of(factory.tf(), "IdentityN")
            .inputList(Fusion.tensors(Lists.join(List.of(cut, rhs), matrix.operands())))
            .with(this::describe)
            .output();
    return solution.withPressure(pressure);
  }

  private Solution run(Expr rhs, @Nullable Expr guess, Matrix matrix) {
    if (plan.implementation() != Implementation.NATIVE) {
      return Solution.from(
          GraphSolver.call(this, rhs, guess == null ? rhs.zeros() : guess, matrix));
    }
    return Solution.from(
        (plan.method() == SharedConstants.Method.CUDA ? CUDA : ON_THE_CPU)
            .on(factory, cells)
            .input("rhs", rhs)
            .input("guess", guess)
            .input("flags", matrix.flags())
            .input("spacing", matrix.spacing())
            .input("weights", matrix.weights())
            .input("mass", matrix.mass())
            .with(op -> settings(op, ""))
            .outputs());
  }

  private void settings(OperationBuilder op, String prefix) {
    op.setAttr(prefix + "shift", shift).setAttr(prefix + "transposed", transposed ? 1 : 0);
    plan.describe(op, prefix);
  }

  /** TensorFlow allows any attribute whose name starts with an underscore. */
  private void describe(OperationBuilder op) {
    op.setAttr(MARK, plan.implementation().name())
        .setAttr("_cells", cells.cellsAttribute())
        .setAttr("_periodic", cells.periodicAttribute());
    settings(op, "_");
  }

  /** The transpose of the solve that a node describes. */
  private static Solve adjointOf(Ops tf, GraphOperation op) {
    OperationAttributeInspector attributes = op.attributes();
    Lattice cells =
        Lattice.of(attributes.getAttrIntList("_cells"), attributes.getAttrIntList("_periodic"));
    return new Solve(
        Plan.noted(
            attributes,
            Implementation.valueOf(attributes.getAttrValueProto(MARK).getS().toStringUtf8())),
        cells,
        attributes.getAttrFloat("_shift"),
        attributes.getAttrInt("_transposed") == 0,
        FieldFactory.like(tf, op.output(0), cells.dims()));
  }

  /**
   * A solve is linear, so the gradient to b is the transposed solve of the incoming gradient. That
   * to the mass is the product of the two solutions.
   */
  private static List<Expr> gradient(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    Solve solve = adjointOf(tf, op);
    Matrix matrix = Matrix.from(inputs.subList(2, inputs.size()), solve.cells.dims());
    Expr adjoint = solve.differentiable(gradients.get(0), null, matrix).pressure();
    try (Fusion fusion =
        Fusion.inRule(
            tf,
            solve.plan.implementation() == Implementation.NATIVE
                && solve.plan.method() != SharedConstants.Method.CUDA)) {
      Matrix known = matrix.known(solve.cells);
      Expr pressure = solve.cells.known(Expr.of(tf, op.output(0)));
      Expr back = solve.cells.known(adjoint);
      return Lists.join(
          List.of(
              inputs.get(0),
              adjoint,
              Gradients.none(matrix.flags()),
              Gradients.none(matrix.spacing())),
          fusion.gradients(
              Lists.of(
                  known.coefficients().size(),
                  i ->
                      i < known.weights().size()
                          ? solve.weightGradient(known, i, pressure, back)
                          : pressure.times(back)),
              known.coefficients()));
    }
  }

  /** With {@code adjoint . A p = -sum(w dp dadjoint)}, it is the product of the two differences. */
  private Expr weightGradient(Matrix matrix, int axis, Expr pressure, Expr adjoint) {
    boolean periodic = cells.isPeriodic(axis);
    Flags flags = new Flags(matrix.flags(), cells.dims());
    Expr product =
        pressure
            .zeroExtended(axis, periodic)
            .difference(axis)
            .times(adjoint.zeroExtended(axis, periodic).difference(axis))
            .times(flags.timesAtOutlets(matrix.stiffness(axis).cast(factory.type()), axis, 2))
            .onlyWhere(flags.open(axis));
    if (periodic) {
      product = Expr.concat(axis, product.lower(axis), product.last(axis).zeros());
    }
    return product;
  }
}
