package io.solenoid.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A run of a class in another Java process, for what can be set or broken only once in each. */
public record Subprocess(int status, String output) {
  public static Subprocess run(
      Map<String, String> environment, String mainClass, Object... arguments)
      throws IOException, InterruptedException {
    return finish(builder(environment, List.of(), mainClass, arguments).start());
  }

  public static Subprocess finish(Process process) throws IOException, InterruptedException {
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Subprocess(process.waitFor(), output);
  }

  public static ProcessBuilder builder(
      Map<String, String> environment,
      List<String> options,
      String mainClass,
      Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(options);
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path"), mainClass));
    for (Object argument : arguments) {
      command.add(argument.toString());
    }
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    return builder;
  }
}
