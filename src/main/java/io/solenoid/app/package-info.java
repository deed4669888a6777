/** Applications built on the library. Nothing in or below it is promised. */
@NullMarked
package io.solenoid.app;

import org.jspecify.annotations.NullMarked;
