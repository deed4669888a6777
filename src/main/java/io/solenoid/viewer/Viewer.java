package io.solenoid.viewer;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.io.BadInputException;
import io.solenoid.simulation.Simulation;
import io.solenoid.viewer.internal.OwnFields;
import io.solenoid.viewer.internal.Show;
import io.solenoid.viewer.internal.Site;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A page in the browser that shows your own fields: {@code Viewer.shared().show(simulation)}. A
 * call only hands them over, and never waits for the page. Any thread may use it, and it does not
 * keep the process alive.
 *
 * <p>It needs {@code org.eclipse.jetty.websocket:jetty-websocket-jetty-server} 12.1 among your
 * dependencies.
 */
public final class Viewer implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static @Nullable Viewer shared;

  private final OwnFields ownFields = new OwnFields();
  private final Site site;

  private Viewer(int port) {
    site = new Site(ownFields, LOOPBACK, port);
  }

  /**
   * The process's one viewer. The first call opens it on a free port, and prints its address to
   * standard error.
   */
  public static synchronized Viewer shared() {
    if (shared == null) {
      shared = open(0);
      System.err.println("Solenoid: see the fields at " + shared.address());
    }
    return shared;
  }

  /**
   * A viewer that only this machine can reach. Port 0 takes any that is free.
   *
   * @throws BadInputException if the port is in use
   */
  public static Viewer open(int port) {
    return new Viewer(port);
  }

  /** What to open in a browser. */
  public URI address() {
    return site.address();
  }

  /**
   * Shows fields by their names: at the cells' centres, and {@code u}, {@code v} and {@code w} on
   * the faces. Of a batch it shows the first entry.
   */
  public void show(Grid grid, Map<String, FieldArray> fields) {
    ownFields.offer(OwnFields.pane(grid, fields));
  }

  /** Shows the first entry of a simulation as it is now. */
  public void show(Simulation simulation) {
    Map<String, FieldArray> fields = new LinkedHashMap<>();
    simulation.fieldNames().forEach(name -> fields.put(name, simulation.get(name).entry(0)));
    FieldArray solid = simulation.solid().entry(0);
    ownFields.offer(
        new Show.Pane(
            "",
            simulation.grid(),
            simulation.fieldNames(),
            fields::get,
            () -> solid,
            Optional.empty()));
  }

  @Override
  public void close() {
    synchronized (Viewer.class) {
      shared = equals(shared) ? null : shared;
    }
    site.close();
  }
}
