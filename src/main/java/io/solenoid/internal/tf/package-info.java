/** Stock TensorFlow ops as methods, and the work-arounds that TensorFlow Java needs. */
@NullMarked
package io.solenoid.internal.tf;

import org.jspecify.annotations.NullMarked;
