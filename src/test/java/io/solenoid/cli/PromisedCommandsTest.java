package io.solenoid.cli;

import io.solenoid.testing.Promises;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A script that calls a released command must keep working. */
class PromisedCommandsTest {
  private static Stream<String> facts(ArgSpec argument) {
    List<String> names =
        argument instanceof OptionSpec option
            ? List.of(option.names())
            : List.of("argument " + argument.paramLabel());
    List<String> facts = new ArrayList<>();
    facts.add("takes " + argument.arity() + " " + argument.auxiliaryTypes()[0].getSimpleName());
    if (argument.isMultiValue()) {
      facts.add("may repeat");
    }
    if (argument.initialValue() != null && !argument.isMultiValue()) {
      facts.add("defaults to " + argument.initialValue().toString());
    }
    if (argument.type().isEnum()) {
      Arrays.stream(argument.type().getEnumConstants())
          .forEach(value -> facts.add("accepts " + value.toString().toLowerCase(Locale.ROOT)));
    }
    return names.stream().flatMap(name -> facts.stream().map(fact -> "  " + name + " " + fact));
  }

  @Test
  void everyReleasedCommandAndFlagIsThere() throws IOException {
    CommandLine root = new CommandLine(Main.class);
    List<String> found = new ArrayList<>();
    TreeMap<String, CommandLine> commands = new TreeMap<>(root.getSubcommands());
    commands.put("", root);
    commands.forEach(
        (name, command) -> {
          CommandSpec spec = command.getCommandSpec();
          if (!spec.usageMessage().hidden()) {
            found.add(spec.qualifiedName());
            // A further required argument would break a script, so they stand on one line.
            found.add(
                "  requires "
                    + spec.requiredArgs().stream()
                        .map(arg -> arg instanceof OptionSpec o ? o.longestName() : "an argument")
                        .sorted()
                        .toList());
            spec.args().stream().flatMap(PromisedCommandsTest::facts).sorted().forEach(found::add);
          }
        });
    Promises.assertKept("commands", found);
  }
}
