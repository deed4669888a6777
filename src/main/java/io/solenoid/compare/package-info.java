/** Runs the pressure solvers side by side. Nothing here is public API. */
@NullMarked
package io.solenoid.compare;

import org.jspecify.annotations.NullMarked;
