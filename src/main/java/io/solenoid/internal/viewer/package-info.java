/** The web server behind the viewer, and the frames that it sends. */
@NullMarked
package io.solenoid.internal.viewer;

import org.jspecify.annotations.NullMarked;
