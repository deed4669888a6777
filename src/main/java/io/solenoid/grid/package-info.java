/** Grids, their boundaries, and the fields and values that live on them. */
@NullMarked
package io.solenoid.grid;

import org.jspecify.annotations.NullMarked;
