/** The graph and the session behind a simulation. */
@NullMarked
package io.solenoid.simulation.internal;

import org.jspecify.annotations.NullMarked;
