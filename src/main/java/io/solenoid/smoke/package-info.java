/** Smoke: a time step for a graph. */
@NullMarked
package io.solenoid.smoke;

import org.jspecify.annotations.NullMarked;
