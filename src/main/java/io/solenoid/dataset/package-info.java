/** Trajectories on disk: a file for each run, and a manifest. */
@NullMarked
package io.solenoid.dataset;

import org.jspecify.annotations.NullMarked;
