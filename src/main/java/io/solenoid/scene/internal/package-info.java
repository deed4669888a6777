/** A scene as a document, and the random velocity that it may start from. */
@NullMarked
package io.solenoid.scene.internal;

import org.jspecify.annotations.NullMarked;
