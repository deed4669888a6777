package io.solenoid.app.bench;

import io.solenoid.app.live.LiveViewer;
import io.solenoid.scene.Scene;
import io.solenoid.viewer.internal.Site;
import java.io.PrintWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Counts the frames that reach a client on loopback, while it stirs the plume. Each is a new step.
 */
public final class ViewerSpeed implements WebSocket.Listener {
  private static final int SECONDS = 5;

  private final AtomicInteger frames = new AtomicInteger();

  public static void measure(PrintWriter out) throws InterruptedException {
    out.printf(
        "%nFrames a second that the viewer delivers of the plume, while it is stirred. Its limit is"
            + " 62.5%n");
    for (int n : new int[] {256, 512}) {
      try (Site viewer =
          LiveViewer.open("plume", Scene.load("plume", "cells=" + List.of(n, n)), "127.0.0.1", 0)) {
        out.printf(Locale.ROOT, "  %d^2  %.1f%n", n, new ViewerSpeed().watch(viewer.address()));
      }
    }
  }

  private double watch(URI page) throws InterruptedException {
    WebSocket socket =
        HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .header("Origin", "http://" + page.getAuthority())
            .buildAsync(URI.create("ws://" + page.getAuthority() + "/live"), this)
            .join();
    Thread.sleep(2000);
    int before = frames.get();
    long start = System.nanoTime();
    Thread.sleep(SECONDS * 1000L);
    double rate = (frames.get() - before) * 1e9 / (System.nanoTime() - start);
    socket.abort();
    return rate;
  }

  @Override
  public @Nullable CompletionStage<?> onBinary(WebSocket socket, ByteBuffer data, boolean last) {
    if (last) {
      int frame = frames.incrementAndGet();
      IntFunction<String> place =
          n ->
              List.of(0.5 + 0.3 * Math.cos(n / 30.0), 0.5 + 0.3 * Math.sin(n / 30.0), 0.5)
                  .toString();
      socket.sendText("{\"type\": \"ack\"}", true).join();
      socket
          .sendText(
              "{\"type\": \"add\", \"value\": 0.04, \"from\": "
                  + place.apply(frame)
                  + ", \"to\": "
                  + place.apply(frame + 1)
                  + "}",
              true)
          .join();
    }
    socket.request(1);
    return null;
  }
}
