/** The contents of the public {@code Value} and {@code Boundary}. */
@NullMarked
package io.solenoid.internal.value;

import org.jspecify.annotations.NullMarked;
