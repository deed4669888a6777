/** The scenes that {@code solenoid view} runs, and that its page stirs and edits. */
@NullMarked
package io.solenoid.app.live;

import org.jspecify.annotations.NullMarked;
