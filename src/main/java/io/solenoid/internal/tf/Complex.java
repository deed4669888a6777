package io.solenoid.internal.tf;

import java.util.List;
import java.util.function.UnaryOperator;
import org.tensorflow.proto.DataType;

/** An array of complex numbers as two real ones, since TensorFlow Java has no complex type. */
public record Complex(Expr real, Expr imaginary) {
  public static Complex of(Expr real) {
    return new Complex(real, real.zeros());
  }

  public Complex map(UnaryOperator<Expr> linear) {
    return new Complex(linear.apply(real), linear.apply(imaginary));
  }

  public Expr power() {
    return real.squared().plus(imaginary.squared());
  }

  /**
   * The discrete Fourier transform over the last 1 to 3 axes. The inverse divides by their samples.
   */
  public Complex transformed(int axes, boolean inverse) {
    String name = (inverse ? "IFFT" : "FFT") + (axes == 1 ? "" : axes + "D");
    Gradients.supply(
        name, (in, op, inputs, gradients) -> List.of(adjoint(op.type(), gradients.get(0))));
    if (real.type() == DataType.DT_FLOAT) {
      Expr result = stock(name, stock("Complex", real, imaginary));
      return new Complex(stock("Real", result), stock("Imag", result));
    }
    // The gradients of Complex, Real and Imag know only float32.
    Expr unit =
        cast(
            stock(
                "Complex",
                Expr.number(real.tf(), DataType.DT_FLOAT, 0),
                Expr.number(real.tf(), DataType.DT_FLOAT, 1)),
            DataType.DT_COMPLEX128);
    Expr result =
        stock(
            name,
            stock(
                "AddV2",
                cast(real, unit.type()),
                stock("Mul", cast(imaginary, unit.type()), unit)));
    return new Complex(
        cast(result, real.type()), cast(stock("Mul", result, stock("Neg", unit)), real.type()));
  }

  private static Expr cast(Expr input, DataType type) {
    return Node.of(input.tf(), "Cast").inputs(input).with(op -> op.setAttr("DstT", type)).output();
  }

  /** The transform's matrix is symmetric, so its adjoint is its conjugate. */
  private static Expr adjoint(String transform, Expr gradient) {
    return stock("Conj", stock(transform, stock("Conj", gradient)));
  }

  private static Expr stock(String type, Expr... inputs) {
    return Node.of(inputs[0].tf(), type).inputs(inputs).output();
  }
}
