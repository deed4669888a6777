/**
 * The Poisson problem: its matrix, the choice of solver, the solvers in stock ops, and the
 * gradient.
 */
@NullMarked
package io.solenoid.internal.pressure;

import org.jspecify.annotations.NullMarked;
