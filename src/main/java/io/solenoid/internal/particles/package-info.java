/** The arrays of a liquid's particles, and their interpolation stencils. */
@NullMarked
package io.solenoid.internal.particles;

import org.jspecify.annotations.NullMarked;
