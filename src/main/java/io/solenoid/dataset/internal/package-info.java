/** Writes datasets, and reads their files. */
@NullMarked
package io.solenoid.dataset.internal;

import org.jspecify.annotations.NullMarked;
