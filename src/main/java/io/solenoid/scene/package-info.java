/** Simulations described in YAML or JSON. */
@NullMarked
package io.solenoid.scene;

import org.jspecify.annotations.NullMarked;
