package io.solenoid.cli;

import io.solenoid.cli.run.Frames;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what {@code run} writes beside each frame. */
final class FrameOptions {
  enum MeshFormat {
    PLY,
    OBJ,
    NONE
  }

  @Option(
      names = "--mesh",
      paramLabel = "FORMAT",
      description = "For a liquid's surface at each frame: ply (the default), obj or none.")
  MeshFormat mesh = MeshFormat.PLY;

  @Option(
      names = "--vtk",
      description = "Also write the frames as a VTK time series, for ParaView.")
  boolean vtk;

  @Option(names = "--png", description = "Also write a picture of each frame.")
  boolean png;

  @Option(
      names = "--show",
      paramLabel = "FIELD",
      description =
          "The field in the pictures: vorticity, speed, pressure or a scalar. Default: a liquid's"
              + " surface, or the first scalar that varies, or else the speed.")
  @Nullable String show;

  Frames.Extras extras() {
    return new Frames.Extras(
        mesh == MeshFormat.NONE ? null : mesh.name().toLowerCase(Locale.ROOT), vtk, png, show);
  }
}
