package io.solenoid.viewer.internal;

import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.UnknownHostException;

/** Serves a show to browsers, until it is closed. */
public final class Site implements AutoCloseable {
  private final Player player;
  private final WebServer server;

  /** Port 0 takes any that is free. */
  public Site(Show show, String host, int port) {
    player = new Player(show);
    try {
      if (port < 0 || port > 65535) {
        throw new BadInputException("The port must lie from 0 to 65535, not " + port + ".");
      }
      Class.forName("org.eclipse.jetty.websocket.server.ServerWebSocketContainer");
      server = new WebServer(host, port, player);
      server.open();
    } catch (ClassNotFoundException e) {
      player.close();
      throw new IllegalStateException(
          "The viewer needs a web server. Add"
              + " org.eclipse.jetty.websocket:jetty-websocket-jetty-server:12.1.15 to your"
              + " dependencies.",
          e);
    } catch (UnknownHostException e) {
      player.close();
      throw new BadInputException(
          "The host '" + host + "' is not known. Give an address of this machine.", e);
    } catch (IOException e) {
      player.close();
      throw new UncheckedIOException(e.getMessage(), e);
    } catch (RuntimeException e) {
      player.close();
      throw e;
    }
    player.start();
  }

  /** What to open in a browser. */
  public URI address() {
    return server.address();
  }

  @Override
  public void close() {
    server.close();
    player.close();
  }
}
