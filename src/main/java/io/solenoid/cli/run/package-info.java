/** The folder of a run, with its frames and statistics. */
@NullMarked
package io.solenoid.cli.run;

import org.jspecify.annotations.NullMarked;
