/** A page in the browser that shows a simulation, and lets a person stir it. */
@NullMarked
package io.solenoid.viewer;

import org.jspecify.annotations.NullMarked;
