/** The signed distance functions behind the public regions. */
@NullMarked
package io.solenoid.internal.shape;

import org.jspecify.annotations.NullMarked;
