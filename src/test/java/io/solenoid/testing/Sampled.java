package io.solenoid.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/**
 * Under {@code -Phost} the properties of this class run only the first of their random tries. Every
 * other run has them all, and the tag makes the long tests one of those.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Tag(Sampled.TAG)
@AddLifecycleHook(value = Sampled.Tries.class, propagateTo = PropagationMode.ALL_DESCENDANTS)
public @interface Sampled {
  String TAG = "sampled";

  /** Sets the number of tries. */
  final class Tries implements AroundPropertyHook {
    private static final int ONE_IN = Integer.getInteger("test.sampling", 1);

    /** How many of these tries this run takes. It keeps at least two. */
    public static int of(int all) {
      return Math.min(all, Math.max(2, (all + ONE_IN - 1) / ONE_IN));
    }

    @Override
    public PropertyExecutionResult aroundProperty(
        PropertyLifecycleContext context, PropertyExecutor property) throws Throwable {
      context.attributes().tries().ifPresent(all -> context.attributes().setTries(of(all)));
      return property.execute();
    }
  }
}
