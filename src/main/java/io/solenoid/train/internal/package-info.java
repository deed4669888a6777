/** The fused ops of the networks. */
@NullMarked
package io.solenoid.train.internal;

import org.jspecify.annotations.NullMarked;
