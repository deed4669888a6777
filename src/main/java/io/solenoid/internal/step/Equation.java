package io.solenoid.internal.step;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Implicit;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The terms of one field's equation, by their kind.
 *
 * @param scalar null for the momentum equation
 */
public record Equation(
    @Nullable String scalar,
    EquationTerm.Transport transport,
    List<EquationTerm.Stiff> stiff,
    List<EquationTerm.Explicit> explicit,
    List<EquationTerm.Held> held) {
  public static Equation of(@Nullable String scalar, EquationTerm.Transport transport) {
    return new Equation(scalar, transport, List.of(), List.of(), List.of());
  }

  public Equation stiff(List<? extends EquationTerm.Stiff> more) {
    return new Equation(scalar, transport, Lists.join(stiff, List.copyOf(more)), explicit, held);
  }

  public Equation explicit(List<? extends EquationTerm.Explicit> more) {
    return new Equation(scalar, transport, stiff, Lists.join(explicit, List.copyOf(more)), held);
  }

  public Equation held(List<? extends EquationTerm.Held> more) {
    return new Equation(scalar, transport, stiff, explicit, Lists.join(held, List.copyOf(more)));
  }

  public List<EquationTerm> terms() {
    return Stream.of(List.of(transport), stiff, explicit, held)
        .<EquationTerm>flatMap(List::stream)
        .toList();
  }

  /** The sum of the explicit terms. */
  public List<Expr> rate(StepStage stage) {
    return explicit.stream().map(term -> term.rate(stage)).reduce(List.of(), Vectors::plus);
  }

  /** The sum of the stiff terms. */
  public Implicit implicit(StepStage stage, List<Expr> transported) {
    return stiff.stream()
        .map(term -> term.implicit(stage, transported))
        .reduce(Implicit.NONE, Implicit::plus);
  }

  public Hold hold(StepStage stage) {
    return held.stream().map(term -> term.hold(stage)).reduce(Hold.NONE, Hold::then);
  }
}
