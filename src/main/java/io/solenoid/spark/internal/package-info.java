/** What datasets and training share on Spark: the context, and an executor's threads. */
@NullMarked
package io.solenoid.spark.internal;

import org.jspecify.annotations.NullMarked;
