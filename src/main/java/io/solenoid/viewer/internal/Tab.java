package io.solenoid.viewer.internal;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;
import org.eclipse.jetty.websocket.api.StatusCode;
import org.jspecify.annotations.Nullable;

/**
 * One page's connection. It holds at most the newest state and the newest frame, and sends a frame
 * only while few are unanswered. So a slow page sees fewer frames, and costs nothing else.
 */
public final class Tab implements Session.Listener.AutoDemanding {
  private static final int MOST_UNANSWERED = 3;

  private final Audience audience;
  private @Nullable Session session;
  private @Nullable String state;
  private byte @Nullable [] frame;
  private boolean sending;
  private int unanswered;

  Tab(Audience audience) {
    this.audience = audience;
  }

  @Override
  public void onWebSocketOpen(Session opened) {
    synchronized (this) {
      session = opened;
    }
    if (!audience.join(this)) {
      refuse(StatusCode.TRY_AGAIN_LATER, "Too many pages are open.");
    }
  }

  @Override
  public void onWebSocketText(String message) {
    Optional<Command> command = Command.parse(message);
    if (command.isEmpty()) {
      refuse(StatusCode.POLICY_VIOLATION, "That is no command.");
    } else if (command.get().kind() == Command.Kind.ACK) {
      update(() -> unanswered = Math.max(0, unanswered - 1));
    } else {
      audience.hear(command.get());
    }
  }

  @Override
  public void onWebSocketBinary(ByteBuffer payload, Callback callback) {
    callback.succeed();
    refuse(StatusCode.BAD_DATA, "Commands are text.");
  }

  @Override
  public void onWebSocketError(Throwable cause) {
    audience.leave(this);
  }

  @Override
  public void onWebSocketClose(int status, String reason, Callback callback) {
    audience.leave(this);
    callback.succeed();
  }

  private void refuse(int status, String reason) {
    audience.leave(this);
    if (session != null) {
      session.close(status, reason, Callback.NOOP);
    }
  }

  void offer(String newState) {
    update(() -> state = newState);
  }

  void offer(byte[] newFrame) {
    update(() -> frame = newFrame);
  }

  /**
   * Makes a change, and then starts the next message if one may go. No write blocks, or holds the
   * lock.
   */
  private void update(Runnable change) {
    Session open;
    String text;
    byte[] bytes = null;
    synchronized (this) {
      change.run();
      open = session;
      text = state;
      if (open == null
          || sending
          || (text == null && (frame == null || unanswered >= MOST_UNANSWERED))) {
        return;
      }
      sending = true;
      state = null;
      if (text == null) {
        bytes = frame;
        frame = null;
        unanswered++;
      }
    }
    Callback next =
        Callback.from(() -> update(() -> sending = false), failure -> audience.leave(this));
    if (bytes == null) {
      open.sendText(text, next);
    } else {
      open.sendBinary(ByteBuffer.wrap(bytes), next);
    }
  }
}
