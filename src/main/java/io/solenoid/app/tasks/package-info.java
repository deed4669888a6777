/** The tasks of {@code solenoid train}: examples of the public API, and no part of it. */
@NullMarked
package io.solenoid.app.tasks;

import org.jspecify.annotations.NullMarked;
