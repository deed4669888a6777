/** TensorFlow plumbing for the other packages. Nothing here is part of the public API. */
@NullMarked
package io.solenoid.internal;

import org.jspecify.annotations.NullMarked;
