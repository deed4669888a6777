/** Boundary conditions on the sides of the domain: their values, ghost cells and outflow. */
@NullMarked
package io.solenoid.internal.boundary;

import org.jspecify.annotations.NullMarked;
