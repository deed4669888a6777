/** The command line. Its commands and flags are public; its classes are not. */
@NullMarked
package io.solenoid.cli;

import org.jspecify.annotations.NullMarked;
