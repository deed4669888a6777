/**
 * A class for each fused op that has several users, with its definition in stock ops and its
 * gradient.
 */
@NullMarked
package io.solenoid.internal.ops;

import org.jspecify.annotations.NullMarked;
