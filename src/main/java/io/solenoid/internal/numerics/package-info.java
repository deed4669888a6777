/** Numerical building blocks in stock ops that several operators share. */
@NullMarked
package io.solenoid.internal.numerics;

import org.jspecify.annotations.NullMarked;
