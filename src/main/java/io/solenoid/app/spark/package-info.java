/** Writes a dataset on Apache Spark. Only the command line loads it, and only when asked. */
@NullMarked
package io.solenoid.app.spark;

import org.jspecify.annotations.NullMarked;
