/** Frames, and the files of other programs: VTK, PhiFlow's fields and pictures as masks. */
@NullMarked
package io.solenoid.internal.format;

import org.jspecify.annotations.NullMarked;
