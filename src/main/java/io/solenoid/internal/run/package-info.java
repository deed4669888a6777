/** The folder of a run, with its frames and statistics. */
@NullMarked
package io.solenoid.internal.run;

import org.jspecify.annotations.NullMarked;
