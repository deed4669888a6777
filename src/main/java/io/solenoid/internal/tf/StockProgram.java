package io.solenoid.internal.tf;

import io.solenoid.internal.program.Extent;
import io.solenoid.internal.program.Program;
import io.solenoid.internal.program.Symbol;
import io.solenoid.internal.runtime.SharedConstants.Element;
import io.solenoid.internal.runtime.SharedConstants.Opcode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** A program's source as stock ops. Every array has four axes, and its whole extent. */
final class StockProgram {
  private final Ops tf;
  private final Map<Symbol, Expr> values = new HashMap<>();

  /** The size of a dynamic batch. */
  private Expr batch;

  private StockProgram(Ops tf) {
    this.tf = tf;
    batch = Expr.of(tf, tf.constant(1));
  }

  static List<Expr> of(Program.Parsed program, List<Expr> inputs) {
    StockProgram stock = new StockProgram(inputs.get(0).tf());
    for (int i = 0; i < program.inputs().size(); i++) {
      Extent extent = program.inputs().get(i).extent();
      if (extent.isDynamic()) {
        stock.batch =
            stock.batch.max(
                inputs
                    .get(i)
                    .apply("Size")
                    .apply("FloorDiv", stock.batch.number((double) extent.count())));
      }
    }
    for (Symbol symbol :
        Symbol.inOrder(
            program.results().stream().map(Program.Result::symbol).toList(), unused -> false)) {
      Expr value =
          symbol.op() == Opcode.INPUT
              ? inputs
                  .get(program.inputs().indexOf(symbol))
                  .reshape(symbol.extent().shape(Extent.AXES))
              : stock.compute(symbol);
      stock.values.put(
          symbol, stock.whole(value.cast(Formulas.dataType(symbol.type())), symbol.extent()));
    }
    return program.results().stream()
        .map(
            result -> {
              Expr value =
                  stock
                      .value(result.symbol())
                      .reshape(result.symbol().extent().shape(result.rank()));
              return result.like() == null
                  ? value
                  : value.summedLike(inputs.get(program.inputs().indexOf(result.like())));
            })
        .toList();
  }

  private Expr value(Symbol symbol) {
    return Objects.requireNonNull(values.get(symbol));
  }

  private Expr whole(Expr value, Extent extent) {
    return value.apply(
        "BroadcastTo",
        Expr.stack(
            extent.sizes().stream()
                .map(size -> size == Extent.BATCH ? batch : batch.number(size))
                .toList()));
  }

  private Expr compute(Symbol symbol) {
    // Booleans and bytes count as floats here.
    List<Expr> args =
        symbol.args().stream()
            .map(
                arg ->
                    value(arg)
                        .cast(
                            arg.type() == Element.FLOAT64 ? DataType.DT_DOUBLE : DataType.DT_FLOAT))
            .toList();
    Extent extent = symbol.extent();
    return switch (symbol.op()) {
      case CONSTANT -> Expr.number(tf, DataType.DT_DOUBLE, symbol.values().get(0));
      case IOTA ->
          batch
              .number(0)
              .apply("Range", whole(batch, extent).apply("Size"), batch.number(1))
              .reshape(extent.shape(Extent.AXES));
      case STOP -> args.get(0).apply("StopGradient");
      case BROADCAST, CAST -> args.get(0);
      case RESHAPE ->
          extent.isDynamic() == symbol.arg(0).extent().isDynamic()
              ? args.get(0).reshape(extent.shape(Extent.AXES))
              : args.get(0);
      case REMAP -> {
        int[] map = symbol.indices();
        int[] moved = Arrays.stream(map).skip(1).map(index -> index + 1).toArray();
        int axis = Extent.AXES - 1 - map[0];
        yield Expr.concat(axis, args.get(0).first(axis).zeros(), args.get(0))
            .gather(Expr.of(tf, tf.constant(moved)), map[0]);
      }
      case SUM, LARGEST ->
          Node.of(tf, symbol.op() == Opcode.SUM ? "Sum" : "Max")
              .inputs(
                  args.get(0),
                  Expr.of(
                      tf,
                      tf.constant(
                          IntStream.range(0, Extent.AXES)
                              .filter(a -> extent.get(a) == 1)
                              .toArray())))
              .with(op -> op.setAttr("keep_dims", true))
              .output();
      case PICK -> args.get(0).reshape(-1).gather(args.get(1).cast(DataType.DT_INT32), 0);
      case SUM_AT ->
          args.get(0)
              .summedAt(args.get(1).cast(DataType.DT_INT32), whole(batch, extent).apply("Size"))
              .reshape(extent.shape(Extent.AXES));
      case SELECT -> value(symbol.arg(0)).select(args.get(1), args.get(2));
      default ->
          args.get(0)
              .apply(
                  Formulas.stockOp(symbol.op()), args.subList(1, args.size()).toArray(Expr[]::new));
    };
  }
}
