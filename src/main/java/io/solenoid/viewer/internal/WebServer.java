package io.solenoid.viewer.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.util.thread.ScheduledExecutorScheduler;
import org.eclipse.jetty.websocket.server.ServerWebSocketContainer;

/** Serves the page from the jar, its socket, and the files that it saves. */
final class WebServer extends Handler.Abstract {
  /** A request only chooses among these. */
  private static final List<String> PAGE =
      List.of(
          "index.html",
          "style.css",
          "icon.svg",
          "main.js",
          "link.js",
          "controls.js",
          "colours.js",
          "stage.js",
          "flat.js",
          "volume.js",
          "pointer.js",
          "plots.js",
          "dom.js");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private final String host;
  private final boolean loopback;
  private final Player player;
  private final Server server;
  private final ServerConnector connector;
  private final ServerWebSocketContainer sockets;

  /** Port 0 takes any that is free. */
  WebServer(String host, int port, Player player) throws IOException {
    this.host = host;
    this.player = player;
    loopback = InetAddress.getByName(host).isLoopbackAddress();
    QueuedThreadPool threads = new QueuedThreadPool(16, 4);
    threads.setDaemon(true);
    server = new Server(threads, new ScheduledExecutorScheduler("solenoid-timer", true), null);
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    connector.setHost(host);
    connector.setPort(port);
    server.addConnector(connector);
    sockets = ServerWebSocketContainer.ensure(server);
    sockets.setMaxTextMessageSize(Command.MOST_BYTES);
    sockets.setMaxBinaryMessageSize(Command.MOST_BYTES);
    sockets.setIdleTimeout(Duration.ofMinutes(2));
    server.setHandler(this);
  }

  void open() throws IOException {
    try {
      connector.open();
    } catch (IOException e) {
      throw new BadInputException(
          "Port %s on %s is in use, or is not allowed. Choose another with --port; 0 takes any that is free."
              .formatted(connector.getPort(), host),
          e);
    }
    try {
      server.start();
    } catch (Exception e) {
      throw new IOException("The viewer's server did not start: " + e.getMessage(), e);
    }
  }

  URI address() {
    String name =
        host.matches("0\\.0\\.0\\.0|::")
            ? "localhost"
            : host.contains(":") ? "[" + host + "]" : host;
    return URI.create("http://" + name + ":" + connector.getLocalPort() + "/");
  }

  void close() {
    try {
      server.stop();
    } catch (Exception e) {
      throw new IllegalStateException("The viewer's server did not stop.", e);
    }
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    String name = request.getHttpURI().getPath().substring(1);
    if (!isOurs(request, name)) {
      return refuse(
          response, callback, HttpStatus.FORBIDDEN_403, "Open the address that Solenoid printed.");
    }
    if (!request.getMethod().equals("GET")) {
      return refuse(response, callback, HttpStatus.METHOD_NOT_ALLOWED_405, "Only GET.");
    }
    if (name.equals("live")) {
      return sockets.upgrade(
              (upgrade, answer, done) -> {
                // Compressing each frame would cost more than sending it.
                answer.setExtensions(List.of());
                return new Tab(player.audience);
              },
              request,
              response,
              callback)
          || refuse(response, callback, HttpStatus.BAD_REQUEST_400, "This is a WebSocket.");
    }
    Optional<String> file =
        PAGE.stream().filter((name.isEmpty() ? "index.html" : name)::equals).findFirst();
    if (file.isPresent()) {
      try (InputStream in =
          Objects.requireNonNull(
              WebServer.class.getResourceAsStream("/io/solenoid/viewer/" + file.get()))) {
        return send(
            response,
            callback,
            TYPES.get(file.get().replaceFirst(".*\\.", "")) + ";charset=utf-8",
            in.readAllBytes());
      }
    }
    Optional<byte[]> saved = player.save(name);
    if (saved.isEmpty()) {
      return refuse(response, callback, HttpStatus.NOT_FOUND_404, "There is no such page.");
    }
    response.getHeaders().put("Content-Disposition", "attachment");
    return send(response, callback, "application/octet-stream", saved.get());
  }

  /**
   * Another site's page must not reach the simulation: neither directly, which its Origin shows,
   * nor through a name of its own that it points at this machine, which the Host shows.
   */
  private boolean isOurs(Request request, String name) {
    String authority =
        String.valueOf(request.getHeaders().get(HttpHeader.HOST)).toLowerCase(Locale.ROOT);
    String asked = authority.replaceFirst(":\\d+$", "");
    boolean known =
        asked.equalsIgnoreCase(host)
            || asked.matches("localhost|127\\.0\\.0\\.1|\\[::1]")
            || (!loopback && asked.matches("[\\d.]+|\\[[\\da-f:]+]"));
    String origin = request.getHeaders().get(HttpHeader.ORIGIN);
    boolean foreign =
        "cross-site".equals(request.getHeaders().get("Sec-Fetch-Site")) && !name.isEmpty();
    return known
        && !foreign
        && (origin == null ? !name.equals("live") : origin.equalsIgnoreCase("http://" + authority));
  }

  private static boolean refuse(Response response, Callback callback, int status, String reason) {
    response.setStatus(status);
    return send(response, callback, "text/plain", (reason + "\n").getBytes(UTF_8));
  }

  private static boolean send(Response response, Callback callback, String type, byte[] body) {
    response
        .getHeaders()
        .put(HttpHeader.CONTENT_TYPE, type)
        .put(HttpHeader.CACHE_CONTROL, "no-store")
        .put("X-Content-Type-Options", "nosniff")
        .put("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'");
    response.write(true, ByteBuffer.wrap(body), callback);
    return true;
  }
}
