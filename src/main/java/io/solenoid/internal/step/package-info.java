/**
 * The parts of a time step that both fluids share: the state, the stages, the terms and the choice
 * of dt.
 */
@NullMarked
package io.solenoid.internal.step;

import org.jspecify.annotations.NullMarked;
