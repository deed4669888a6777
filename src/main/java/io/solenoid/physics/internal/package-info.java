/** The discrete operators that the public ones and the time step share. */
@NullMarked
package io.solenoid.physics.internal;

import org.jspecify.annotations.NullMarked;
