/** A liquid's fused ops, the arrays of its particles, and their interpolation stencils. */
@NullMarked
package io.solenoid.liquid.internal;

import org.jspecify.annotations.NullMarked;
