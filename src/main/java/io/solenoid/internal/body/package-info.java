/**
 * Free rigid bodies. Their quantities are float64 tables with a column for each body, as {@code
 * Columns} has them. A generalised vector lists the components of translation, and then those of
 * rotation.
 */
@NullMarked
package io.solenoid.internal.body;

import org.jspecify.annotations.NullMarked;
