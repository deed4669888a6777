/** Training with the simulator in the loop: streamed data, long rollouts, networks and the loop. */
@NullMarked
package io.solenoid.train;

import org.jspecify.annotations.NullMarked;
