/** The cases of {@code solenoid validate}. */
@NullMarked
package io.solenoid.app.validate;

import org.jspecify.annotations.NullMarked;
