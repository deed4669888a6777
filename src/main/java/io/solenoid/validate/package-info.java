/** The cases of {@code solenoid validate}. Nothing here is public API. */
@NullMarked
package io.solenoid.validate;

import org.jspecify.annotations.NullMarked;
