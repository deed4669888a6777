/** The benchmarks behind {@code bench} and {@code measure}. */
@NullMarked
package io.solenoid.app.bench;

import org.jspecify.annotations.NullMarked;
