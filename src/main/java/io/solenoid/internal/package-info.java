/** Small helpers that every other package may use. Nothing in or below it is promised. */
@NullMarked
package io.solenoid.internal;

import org.jspecify.annotations.NullMarked;
