/** The web server behind the viewer, and the frames that it sends. */
@NullMarked
package io.solenoid.viewer.internal;

import org.jspecify.annotations.NullMarked;
