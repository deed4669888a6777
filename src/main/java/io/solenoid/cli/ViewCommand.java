package io.solenoid.cli;

import io.solenoid.app.live.LiveViewer;
import io.solenoid.scene.Scene;
import io.solenoid.viewer.internal.Site;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "view", description = "Watch and stir a scene in the browser.")
final class ViewCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private SceneOptions options;
  @Mixin private Machine machine;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Default: ${DEFAULT-VALUE}; 0 takes any that is free.")
  private int port = 8642;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Default: ${DEFAULT-VALUE}, which only this machine can reach.")
  private String host = "127.0.0.1";

  @Option(names = "--no-browser", description = "Only print the address.")
  private boolean noBrowser;

  @Override
  public Integer call() throws InterruptedException, IOException {
    Scene scene = options.load();
    machine.prepare();
    SceneOptions.warn(scene, spec);
    try (Site viewer =
        LiveViewer.open(String.valueOf(Path.of(options.name).getFileName()), scene, host, port)) {
      if (!InetAddress.getByName(host).isLoopbackAddress()) {
        spec.commandLine()
            .getErr()
            .println(
                "Whoever can reach this address can steer the simulation, and save its scene.");
      }
      spec.commandLine()
          .getOut()
          .println("Open " + viewer.address() + " and press Ctrl-C to stop.");
      if (!noBrowser) {
        browse(viewer.address());
      }
      new CountDownLatch(1).await();
    }
    return 0;
  }

  private void browse(URI address) {
    try {
      new ProcessBuilder(
              System.getProperty("os.name").startsWith("Mac") ? "open" : "xdg-open",
              address.toString())
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      spec.commandLine()
          .getErr()
          .println("No browser could be started. Open the address yourself.");
    }
  }
}
