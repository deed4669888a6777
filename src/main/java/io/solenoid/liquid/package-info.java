/** Liquids made of particles: a time step for a graph, its operators, and the surface. */
@NullMarked
package io.solenoid.liquid;

import org.jspecify.annotations.NullMarked;
