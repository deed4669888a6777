/** A scene as a document, and the random velocity that it may start from. */
@NullMarked
package io.solenoid.internal.scene;

import org.jspecify.annotations.NullMarked;
