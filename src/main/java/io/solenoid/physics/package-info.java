/** The operators from which a time step is built. */
@NullMarked
package io.solenoid.physics;

import org.jspecify.annotations.NullMarked;
