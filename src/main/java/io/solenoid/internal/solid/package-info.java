/** Obstacles on the grid: their poses, masks, cut cells and loads. */
@NullMarked
package io.solenoid.internal.solid;

import org.jspecify.annotations.NullMarked;
