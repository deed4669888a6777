package io.solenoid.cli.run;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.format.FrameFile;
import io.solenoid.internal.format.Vtk;
import io.solenoid.internal.grid.Centres;
import io.solenoid.internal.grid.FieldArrays;
import io.solenoid.internal.render.Recorder;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Schema;
import io.solenoid.io.BadInputException;
import io.solenoid.io.Npz;
import io.solenoid.io.SurfaceFile;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes a run's frames with what goes beside them, and reads them back. */
public final class Frames {
  /**
   * What to write beside each frame.
   *
   * @param mesh the file ending of a liquid's surface, or null for none
   * @param shown the field in the pictures, or null for the usual one
   */
  public record Extras(@Nullable String mesh, boolean vtk, boolean png, @Nullable String shown) {}

  private final Simulation simulation;
  private final Schema schema;
  private final Grid grid;
  private final RunFolder folder;
  private final Extras options;
  private final Map<Integer, Double> times = new TreeMap<>();

  public Frames(Simulation simulation, RunFolder folder, Extras options) {
    this.simulation = simulation;
    this.grid = simulation.grid();
    this.schema = simulation.engine().schema();
    this.folder = folder;
    this.options = options;
  }

  /** The frame comes last, so that all of a step is there if it is. */
  public void write(int step) throws IOException {
    writeBeside(step, file -> true);
    AtomicFile.write(folder.frame(step), FrameFile.of(simulation)::writeTo);
  }

  /**
   * Puts the simulation back to a frame, and writes what is missing beside it.
   *
   * @return false if the frame is damaged, which a loss of power can cause
   */
  public boolean restore(int step, Consumer<String> warnings) throws IOException {
    Path file = folder.frame(step);
    Map<String, FieldArray> frame;
    try {
      frame = Npz.read(file);
    } catch (BadInputException damage) {
      warnings.accept(file + " is damaged or cannot be read, so it is passed over.");
      return false;
    }
    FrameFile.requireKnown(file, frame.remove("version"));
    FieldArray time = frame.remove("time");
    if (time == null || time.size() != 1 || !frame.keySet().equals(simulation.frame(0).keySet())) {
      throw new BadInputException(
          file + ": is not a frame of this run. Delete it, and resume from the one before.");
    }
    try {
      simulation.restore(frame, time.toDoubles()[0]);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
    writeBeside(step, Files::notExists);
    return true;
  }

  private void writeBeside(int step, Predicate<Path> due) throws IOException {
    times.put(step, simulation.time());
    if (schema.hasParticles() && options.mesh != null) {
      Path mesh = folder.numbered("surface", step, options.mesh);
      if (due.test(mesh)) {
        SurfaceFile.write(mesh, simulation.surface(0));
      }
    }
    Path picture = folder.numbered("frame", step, "png");
    if (options.png && due.test(picture)) {
      new Recorder(simulation, options.shown, true).write(picture);
    }
    Path image = folder.numbered("frame", step, "vti");
    if (options.vtk && due.test(image)) {
      writeVtk(step, image);
    }
  }

  private void writeVtk(int step, Path image) throws IOException {
    Map<String, FieldArray> frame = simulation.frame(0);
    Function<String, FieldArray> field = name -> Objects.requireNonNull(frame.get(name));
    if (schema.hasParticles()) {
      Vtk.writeParticles(
          folder.numbered("particles", step, "vtp"),
          simulation.time(),
          field.apply("positions"),
          field.apply("velocities"));
    }
    Map<String, FieldArray> cells = new LinkedHashMap<>();
    cells.put(
        "velocity",
        Vtk.inSpace(FieldArrays.inPrecisionOf(Centres.velocity(grid, field), field.apply("u"))));
    for (String name :
        schema.names(
            each -> each.kind() == Field.Kind.SCALAR || each.kind() == Field.Kind.DIAGNOSTIC)) {
      cells.put(name, field.apply(name).reshape(grid.cellCount(), 1));
    }
    cells.put("solid", simulation.solid().reshape(grid.cellCount(), 1));
    Vtk.writeCells(image, grid, simulation.time(), cells);
  }

  /** Lists the VTK files so far. */
  public void writeSeries() throws IOException {
    if (options.vtk) {
      writeSeries("frames.pvd", "frame", "vti");
      if (schema.hasParticles()) {
        writeSeries("particles.pvd", "particles", "vtp");
      }
    }
  }

  private void writeSeries(String series, String name, String ending) throws IOException {
    Map<String, Double> files = new LinkedHashMap<>();
    times.forEach(
        (step, time) -> {
          Path file = folder.numbered(name, step, ending);
          if (Files.exists(file)) {
            files.put(String.valueOf(file.getFileName()), time);
          }
        });
    Vtk.writeSeries(folder.path().resolve(series), files);
  }
}
