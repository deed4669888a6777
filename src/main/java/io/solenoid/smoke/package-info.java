/** Smoke: a time step for a graph, and a simulation that owns its graph. */
@NullMarked
package io.solenoid.smoke;

import org.jspecify.annotations.NullMarked;
