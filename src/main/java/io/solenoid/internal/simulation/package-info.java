/** The graph and the session behind a simulation. */
@NullMarked
package io.solenoid.internal.simulation;

import org.jspecify.annotations.NullMarked;
