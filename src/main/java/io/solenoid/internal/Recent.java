package io.solenoid.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Keeps the values of the keys that were asked for last. It is not for several threads. */
public final class Recent<K, V> {
  private final int most;
  private final Map<K, V> values;

  public Recent(int most) {
    this.most = most;
    values = new LinkedHashMap<>(most, 1, true);
  }

  /** The value of this key, which is made if it is not kept. */
  public V get(K key, Supplier<V> make) {
    V value = values.computeIfAbsent(key, unused -> make.get());
    if (values.size() > most) {
      values.remove(values.keySet().iterator().next());
    }
    return value;
  }

  public void forget(K key) {
    values.remove(key);
  }
}
