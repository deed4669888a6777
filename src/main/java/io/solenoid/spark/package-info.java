/** Training on Apache Spark, which your program or {@code spark-submit} provides. */
@NullMarked
package io.solenoid.spark;

import org.jspecify.annotations.NullMarked;
