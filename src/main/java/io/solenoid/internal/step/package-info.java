/** A time step: its context, terms and integrators, and the state that it advances. */
@NullMarked
package io.solenoid.internal.step;

import org.jspecify.annotations.NullMarked;
