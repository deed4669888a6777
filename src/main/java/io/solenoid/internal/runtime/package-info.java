/** The native library, and what it shares with Java. */
@NullMarked
package io.solenoid.internal.runtime;

import org.jspecify.annotations.NullMarked;
