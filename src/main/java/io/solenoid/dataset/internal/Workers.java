package io.solenoid.dataset.internal;

import io.solenoid.scene.Scene;
import java.io.IOException;
import java.util.List;
import java.util.function.IntConsumer;

/** Where runs are simulated. */
public interface Workers {
  /** The results in the order given. It tells {@code progress} how many are done. */
  List<Manifest.Run> fulfil(Scene scene, List<Order> orders, IntConsumer progress)
      throws IOException, InterruptedException;
}
