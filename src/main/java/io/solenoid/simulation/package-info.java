/** A simulation of smoke or of a liquid that owns its graph, and hands out arrays. */
@NullMarked
package io.solenoid.simulation;

import org.jspecify.annotations.NullMarked;
