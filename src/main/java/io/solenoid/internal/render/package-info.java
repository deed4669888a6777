/** Pictures, charts and reports. */
@NullMarked
package io.solenoid.internal.render;

import org.jspecify.annotations.NullMarked;
