/** NumPy files and animated previews. */
@NullMarked
package io.solenoid.io;

import org.jspecify.annotations.NullMarked;
