package io.solenoid.viewer.internal;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.solenoid.app.live.LiveViewer;
import io.solenoid.scene.Scene;
import io.solenoid.testing.Promises;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A client of a released viewer must keep working: its routes and its messages stay. */
@Timeout(60)
class PromisedRoutesTest {
  /** The page's own scripts and styles are left out, since only the page asks for them. */
  private static final List<String> ROUTES = List.of("", "index.html", "frame.npz", "scene.json");

  private static final List<Map.Entry<String, String>> KEYS =
      List.of(
          Map.entry("from", "[0, 0, 0]"),
          Map.entry("name", "dt"),
          Map.entry("to", "[1, 1, 1]"),
          Map.entry("value", "1"));

  /** Each set of keys with which the server accepts a message of this kind. */
  private static Stream<String> accepted(Command.Kind kind) {
    return IntStream.range(0, 1 << KEYS.size())
        .mapToObj(
            subset -> {
              JsonObject message = new JsonObject();
              message.addProperty("type", kind.name().toLowerCase(Locale.ROOT));
              IntStream.range(0, KEYS.size())
                  .filter(key -> ((subset >> key) & 1) != 0)
                  .mapToObj(KEYS::get)
                  .forEach(
                      key -> message.add(key.getKey(), JsonParser.parseString(key.getValue())));
              return message.toString();
            })
        .filter(message -> Command.parse(message).isPresent());
  }

  @Test
  void everyReleasedRouteAnswers() throws IOException, InterruptedException {
    List<String> found = new ArrayList<>();
    HttpClient client = HttpClient.newHttpClient();
    try (Site viewer =
        LiveViewer.open(
            "test", Scene.parse("cells: [8, 6]"), Path.of("no model"), "127.0.0.1", 0)) {
      for (String route : ROUTES) {
        HttpResponse<Void> answer =
            client.send(
                HttpRequest.newBuilder(viewer.address().resolve("/" + route)).build(),
                HttpResponse.BodyHandlers.discarding());
        found.add("GET /" + route);
        found.add(
            "  " + answer.statusCode() + " " + answer.headers().firstValue("Content-Type").get());
      }
      String authority = viewer.address().getAuthority();
      client
          .newWebSocketBuilder()
          .header("Origin", "http://" + authority)
          .buildAsync(URI.create("ws://" + authority + "/live"), new WebSocket.Listener() {})
          .join()
          .abort();
    }
    found.add("WebSocket /live");
    Stream.of(Command.Kind.values())
        .flatMap(PromisedRoutesTest::accepted)
        .forEach(message -> found.add("  accepts " + message));
    Promises.assertKept("routes", found);
  }
}
