package io.solenoid.io;

import io.solenoid.internal.Internal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/** A file or setting that cannot be used. The message names it and gives the remedy. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** With a message that names the input and the remedy. */
  public BadInputException(String message) {
    this(message, null);
  }

  /** The same, with the failure that revealed it. */
  public BadInputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** For an input file that could not be opened or read. */
  @Internal
  public static BadInputException unreadable(Object file, IOException cause) {
    String reason = "cannot be read (" + cause.getMessage() + ").";
    if (cause instanceof NoSuchFileException) {
      reason = "there is no such file. Check the path.";
    } else if (cause instanceof AccessDeniedException) {
      reason = "reading it is not permitted. Check its permissions.";
    }
    return new BadInputException(file + ": " + reason, cause);
  }
}
