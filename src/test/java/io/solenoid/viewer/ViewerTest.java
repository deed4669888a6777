package io.solenoid.viewer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.solenoid.app.live.LiveViewer;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.viewer.internal.Site;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class ViewerTest {
  private AutoCloseable server;
  private URI address;

  @AfterEach
  void close() throws Exception {
    server.close();
  }

  private void live(String scene) {
    Site site = LiveViewer.open("test", Scene.parse(scene), Path.of("no model"), "127.0.0.1", 0);
    server = site;
    address = site.address();
  }

  private Viewer use(Viewer viewer) {
    server = viewer;
    address = viewer.address();
    return viewer;
  }

  /** A page that answers no frame unless told to. */
  private final class Page implements WebSocket.Listener {
    final BlockingQueue<JsonObject> frames = new LinkedBlockingQueue<>();
    final BlockingQueue<JsonObject> states = new LinkedBlockingQueue<>();
    final CompletableFuture<Integer> closed = new CompletableFuture<>();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final StringBuilder text = new StringBuilder();
    volatile byte[] body;
    final WebSocket socket;

    Page() {
      String authority = address.getAuthority();
      socket =
          HttpClient.newHttpClient()
              .newWebSocketBuilder()
              .header("Origin", "http://" + authority)
              .buildAsync(URI.create("ws://" + authority + "/live"), this)
              .join();
    }

    void send(String command) {
      socket.sendText(command.replace('\'', '"'), true).join();
    }

    JsonObject stateWith(Predicate<JsonObject> wanted) throws InterruptedException {
      JsonObject state = states.take();
      return wanted.test(state) ? state : stateWith(wanted);
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
      text.append(part);
      if (last) {
        states.add(JsonParser.parseString(text.toString()).getAsJsonObject());
        text.setLength(0);
      }
      from.request(1);
      return null;
    }

    @Override
    public CompletionStage<?> onBinary(WebSocket from, ByteBuffer part, boolean last) {
      while (part.hasRemaining()) {
        bytes.write(part.get());
      }
      if (last) {
        byte[] all = bytes.toByteArray();
        int length = ByteBuffer.wrap(all).order(ByteOrder.LITTLE_ENDIAN).getInt();
        body = Arrays.copyOfRange(all, 4 + length, all.length);
        frames.add(JsonParser.parseString(new String(all, 4, length, UTF_8)).getAsJsonObject());
        bytes.reset();
      }
      from.request(1);
      return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
      closed.complete(status);
      return null;
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "GET /; localhost; ; 200",
        "GET /; other.example; ; 403",
        "GET /scene.json; localhost; ; 200",
        "GET /scene.json; localhost; Origin: http://other.example; 403",
        "GET /frame.npz; localhost; Sec-Fetch-Site: cross-site; 403",
        "GET /live; localhost; Origin: http://localhost; 101",
        "GET /live; localhost; Origin: http://localhost:1; 403",
        "GET /live; localhost; ; 403",
        "GET /live; other.example; Origin: http://other.example; 403",
        "GET /Tab.class; localhost; ; 404",
        "GET /x/../../scene/plume.yaml; localhost; ; 40",
        "DELETE /; localhost; ; 405"
      })
  void onlyItsOwnPageIsAnswered(String request, String host, String header, String status)
      throws IOException {
    live("cells: [8, 6]");
    String upgrade =
        String.join(
            "\r\n",
            "Connection: Upgrade",
            "Upgrade: websocket",
            "Sec-WebSocket-Version: 13",
            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==",
            "");
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), address.getPort())) {
      String lines =
          request
              + " HTTP/1.1\r\nHost: "
              + host
              + "\r\n"
              + (header == null ? "" : header + "\r\n")
              + (request.endsWith("live") ? upgrade : "")
              + "\r\n";
      socket.getOutputStream().write(lines.getBytes(UTF_8));
      assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
          .startsWith("HTTP/1.1 " + status);
    }
  }

  @Test
  void aMessageThatIsNoCommandClosesOnlyItsOwnPage() throws InterruptedException {
    live("cells: [8, 6]");
    Page good = new Page();
    for (String bad :
        List.of(
            "",
            "[]",
            "{'type': 'load', 'name': 'a.yaml'}",
            "{'type': 'play', 'more': 1}",
            "{'type': 'scene', 'value': 'a.yaml'}",
            "{'type': 'erase', 'from': [0, 2, 0]}",
            "{'type': 'erase', 'from': [0, 0]}",
            "{'type': 'set', 'name': 'dt', 'value': 1e999}",
            "[".repeat(1000),
            " ".repeat(5000))) {
      Page page = new Page();
      page.send(bad);
      assertThat(page.closed.join()).as(bad).isEqualTo(bad.length() > 1024 ? 1009 : 1008);
    }
    good.send("{'type': 'scene', 'value': 1e9}");
    good.send("{'type': 'set', 'name': 'dt', 'value': -5}");
    good.stateWith(state -> state.get("sliders").toString().contains("\"dt\",\"value\":0.1,"));
  }

  @Test
  void aPageThatFallsBehindMissesFramesAndStallsNothing() throws InterruptedException {
    live("cells: [8, 6]");
    Page slow = new Page();
    Page quick = new Page();
    int reached = 0;
    for (int i = 0; i < 40; i++) {
      reached = quick.frames.take().get("step").getAsInt();
      quick.send("{'type': 'ack'}");
    }
    assertThat(slow.frames).hasSize(3);
    slow.frames.clear();
    slow.send("{'type': 'ack'}");
    assertThat(slow.frames.take().get("step").getAsInt()).isGreaterThanOrEqualTo(reached);
  }

  @Test
  void aSimulationThatBlowsUpSaysSoAndCanBeReset() throws InterruptedException {
    live(
        "{cells: [8, 6], buoyancy: {density: [0, 1e30]}, sources: [{sphere: {center: [4, 2],"
            + " radius: 2}, set: {density: 1e30}}]}");
    Page page = new Page();
    JsonObject state = page.stateWith(given -> !given.get("notice").getAsString().isEmpty());
    assertThat(state.get("notice").getAsString())
        .startsWith("The simulation blew up in step 1. Press Reset")
        .doesNotContain("node");
    assertThat(state.get("playing").getAsBoolean()).isFalse();
    page.send("{'type': 'reset'}");
    page.stateWith(given -> given.get("notice").getAsString().isEmpty());
  }

  @Test
  void aPortInUseSaysSo() {
    use(Viewer.open(0));
    assertThatThrownBy(() -> Viewer.open(address.getPort()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is in use");
  }

  @Test
  void oneCallShowsAProgramsOwnFields() throws InterruptedException {
    Viewer viewer = use(Viewer.shared());
    Page page = new Page();
    page.frames.take();
    Viewer.shared()
        .show(
            Grid.of(3, 2),
            Map.of("error", FieldArray.of(new float[] {-2, 0, 2, 0, 0, 1}, 1, 2, 3)));
    assertThat(page.frames.take().get("panes").toString())
        .contains("\"error\"", "[3,2,1]", "signed");
    assertThat(page.body).containsExactly(0, 127, 253, 127, 127, 190);
    try (Simulation simulation = Scene.load("dam-break-2d", "cells=[10, 6]").start()) {
      viewer.show(simulation);
    }
    assertThat(page.frames.take().get("panes").toString()).contains("\"particles\":32");
    assertThatThrownBy(
            () -> viewer.show(Grid.of(2, 3), Map.of("a", FieldArray.of(new float[6], 2, 3))))
        .hasMessageContaining("must be [3, 2]");
  }
}
