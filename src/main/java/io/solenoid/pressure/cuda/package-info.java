/** Drives the CUDA pressure solver through JCuda. Nothing here is public API. */
@NullMarked
package io.solenoid.pressure.cuda;

import org.jspecify.annotations.NullMarked;
