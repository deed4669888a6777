package io.solenoid.internal.program;

import io.solenoid.internal.runtime.SharedConstants.Opcode;
import java.nio.IntBuffer;
import java.util.EnumSet;
import java.util.Set;
import org.tensorflow.Graph;
import org.tensorflow.proto.NodeDef;

/** Finds the opcodes that a graph's general fused ops hold, in their source or in their code. */
@SuppressWarnings("EnumOrdinal") // The code holds ordinals.
public final class Opcodes {
  private Opcodes() {}

  public static Set<Opcode> in(Graph graph) {
    Set<Opcode> found = EnumSet.noneOf(Opcode.class);
    for (NodeDef node : graph.toGraphDef().getNodeList()) {
      if (node.getOp().equals("SolenoidProgram")) {
        Program.Parsed source = Program.Parsed.from(node.getAttrOrThrow("_source").getS());
        Symbol.inOrder(
                source.results().stream().map(Program.Result::symbol).toList(), unused -> false)
            .forEach(symbol -> found.add(symbol.op()));
        addFromCode(Packed.read(node.getAttrOrThrow("code").getS()), found);
      }
    }
    return found;
  }

  /** It walks the layout that {@link Compiler} and {@link Assembler} write. */
  private static void addFromCode(IntBuffer code, Set<Opcode> found) {
    int at = 4 + 3 * code.get(3) + (2 + Extent.AXES) * code.get(2);
    for (int passes = code.get(at++); passes > 0; passes--) {
      at += Extent.AXES + 4;
      int end = at + code.get(at - 2);
      int freed = code.get(at - 1);
      for (; at < end; at += 6 + code.get(at + 5)) {
        found.add(Opcode.values()[code.get(at)]);
      }
      at += freed;
    }
    if (at != code.limit()) {
      throw new IllegalStateException("The code has another layout than this class reads.");
    }
  }
}
