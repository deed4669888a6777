package io.solenoid.internal.runtime;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Locale;
import org.bytedeco.javacpp.Pointer;

/**
 * JavaCPP caps the whole process at a multiple of Java's heap, which holds no tensor, and reads the
 * process's size at every allocation. It reads its settings once, before Solenoid's first call.
 */
final class MemoryCap {
  private MemoryCap() {}

  /** Removes the caps that the user has not set, as the value 0 of their properties would. */
  static void raise() {
    for (String cap : List.of("maxBytes", "maxPhysicalBytes")) {
      String property = "org.bytedeco.javacpp." + cap;
      if (System.getProperty(property, System.getProperty(property.toLowerCase(Locale.ROOT)))
          == null) {
        clear(cap);
      }
    }
  }

  private static void clear(String cap) {
    try {
      Class.forName(Pointer.class.getName());
      Field constant = Pointer.class.getDeclaredField(cap);
      Class<?> type = Class.forName("sun.misc.Unsafe");
      Field instance = type.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      Object unsafe = instance.get(null);
      type.getMethod("putLongVolatile", Object.class, long.class, long.class)
          .invoke(
              unsafe,
              type.getMethod("staticFieldBase", Field.class).invoke(unsafe, constant),
              type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, constant),
              0L);
    } catch (ReflectiveOperationException | RuntimeException refused) {
      System.err.println(
          "Solenoid: this JVM keeps JavaCPP's cap on memory. Start it with -Dorg.bytedeco.javacpp."
              + cap
              + "=0.");
    }
  }
}
