/** The equations of a single-phase flow, their terms, and the stepper that advances them. */
@NullMarked
package io.solenoid.smoke.internal;

import org.jspecify.annotations.NullMarked;
