package io.solenoid.io;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.render.Panels;
import io.solenoid.internal.render.Recorder;
import io.solenoid.simulation.Simulation;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.List;

/**
 * Pictures of fields, with y up. A notebook shows one that ends a cell, and {@code ImageIO.write}
 * saves it.
 */
public final class Images {
  private Images() {}

  /**
   * The first entry of a simulation, as {@code solenoid run} films it: a liquid's surface; or the
   * density, without any the temperature, and without that the speed.
   */
  public static BufferedImage of(Simulation simulation) {
    return Recorder.pictureOf(simulation);
  }

  /**
   * Fields side by side, on one colour scale: from dark at 0 to light, or from blue through white
   * to red if a value is negative. What is not finite is grey.
   *
   * @param fields each {@code [y, x]}; or {@code [batch, y, x]}, which gives a panel for each
   *     entry; or {@code [batch, z, y, x]}, which shows each entry's middle slice
   */
  public static BufferedImage of(FieldArray... fields) {
    List<FieldArray> panels = new ArrayList<>();
    for (FieldArray field : fields) {
      long[] shape = field.shape();
      if (shape.length < 2 || shape.length > 4 || field.size() == 0) {
        throw new IllegalArgumentException(
            "A picture needs [y, x], [batch, y, x] or [batch, z, y, x], not " + field + ".");
      }
      for (int entry = 0; entry < (shape.length == 2 ? 1 : shape[0]); entry++) {
        FieldArray own = shape.length == 2 ? field : field.entry(entry);
        panels.add(shape.length == 4 ? own.entry((int) shape[1] / 2) : own);
      }
    }
    if (panels.isEmpty() || panels.size() > Panels.MOST) {
      throw new IllegalArgumentException(
          "A picture holds 1 to "
              + Panels.MOST
              + " fields, not "
              + panels.size()
              + ". Choose some with FieldArray.entry.");
    }
    return Panels.draw(panels);
  }
}
