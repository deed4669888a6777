/** The one linear system behind projection and diffusion, and its solvers. */
@NullMarked
package io.solenoid.pressure;

import org.jspecify.annotations.NullMarked;
