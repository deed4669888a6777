/** Writes files whole, and the encodings that need no knowledge of a fluid. */
@NullMarked
package io.solenoid.internal.file;

import org.jspecify.annotations.NullMarked;
