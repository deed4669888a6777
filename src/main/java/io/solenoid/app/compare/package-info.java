/** Runs the pressure solvers side by side. */
@NullMarked
package io.solenoid.app.compare;

import org.jspecify.annotations.NullMarked;
