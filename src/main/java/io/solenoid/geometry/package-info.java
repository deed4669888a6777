/** Regions of space, and obstacles made of them. */
@NullMarked
package io.solenoid.geometry;

import org.jspecify.annotations.NullMarked;
