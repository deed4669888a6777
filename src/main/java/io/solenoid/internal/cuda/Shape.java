package io.solenoid.internal.cuda;

import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.SharedConstants;
import java.util.List;

/** The cells of one level. Both lists have three axes, also in 2D. */
record Shape(int dims, List<Integer> n, List<Integer> periodic) {
  private static final int CELLS_A_THREAD = 4;
  private static final int MOST_BLOCKS = 1024;

  int cells() {
    return n.get(0) * n.get(1) * n.get(2);
  }

  /** For one batch entry. They depend on nothing else, so that sums add in the same order. */
  int blocks() {
    return Math.min((cells() - 1) / (CELLS_A_THREAD * SharedConstants.THREADS) + 1, MOST_BLOCKS);
  }

  Shape halved(int[] axes) {
    return new Shape(dims, Lists.of(3, a -> (n.get(a) + axes[a]) >> axes[a]), periodic);
  }

  Struct struct() {
    Struct struct = new Struct().ints(dims);
    Lists.join(n, periodic).forEach(struct::ints);
    return struct.ints(cells(), blocks());
  }
}
