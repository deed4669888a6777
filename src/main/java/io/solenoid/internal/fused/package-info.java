/** Calls the fused ops of the native library by the names of their inputs. */
@NullMarked
package io.solenoid.internal.fused;

import org.jspecify.annotations.NullMarked;
