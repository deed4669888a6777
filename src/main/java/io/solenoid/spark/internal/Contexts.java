package io.solenoid.spark.internal;

import io.solenoid.io.BadInputException;
import java.io.IOException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Opens the commands' Spark context, and words its failures. */
public final class Contexts {
  private Contexts() {}

  /** Whether a command runs on Spark: with this master, or under {@code spark-submit}. */
  public static boolean wanted(@Nullable String master) {
    return master != null || System.getProperty("spark.master") != null;
  }

  /** Without a master it takes the one that {@code spark-submit} has set. */
  public static JavaSparkContext open(@Nullable String master, String command) throws IOException {
    if (master != null) {
      // Spark's own lines would bury the progress bar.
      System.getProperties()
          .putIfAbsent("log4j2.configurationFile", "io/solenoid/app/spark/log4j2.properties");
    }
    SparkConf settings =
        new SparkConf()
            .setIfMissing("spark.app.name", "solenoid " + command)
            .setIfMissing("spark.executorEnv.TF_CPP_MIN_LOG_LEVEL", "3");
    if (master != null) {
      settings.setMaster(master).setIfMissing("spark.ui.enabled", "false");
      if (!master.matches("local(\\[.*])?")) {
        settings.setIfMissing("spark.jars", Jars.forExecutors());
      }
    }
    return new JavaSparkContext(settings);
  }

  /** Spark's own message holds a whole stack trace, so this finds the executor's. */
  public static RuntimeException failure(Throwable outer) {
    for (Throwable cause = outer; cause != null; cause = cause.getCause()) {
      if (cause instanceof BadInputException bad) {
        // It names the executor's own copy of the scene.
        return new BadInputException(
            String.valueOf(bad.getMessage()).replaceFirst("^.*?scene\\.json:\\d+: ", ""), outer);
      }
      if (cause instanceof IOException
          || cause instanceof IllegalStateException
          || cause instanceof IllegalArgumentException) {
        return new IllegalStateException(cause.getMessage(), outer);
      }
    }
    return new IllegalStateException(
        String.valueOf(outer.getMessage()).lines().findFirst().orElse("")
            + " Run it again to go on.",
        outer);
  }
}
