package io.solenoid.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.physics.Source;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import java.awt.Color;
import java.awt.image.BufferedImage;
import org.junit.jupiter.api.Test;
import org.tensorflow.types.TFloat32;

class ImagesTest {
  private static Color at(BufferedImage image, double across, double down) {
    return new Color(
        image.getRGB((int) (across * image.getWidth()), (int) (down * image.getHeight())));
  }

  @Test
  void yIsUpAndTheSignHasAColour() {
    BufferedImage image = Images.of(FieldArray.of(new float[] {-1, 0, 0, Float.NaN, 0, 1}, 2, 3));
    assertThat(image.getWidth() * 2).isEqualTo(image.getHeight() * 3);
    assertThat(at(image, 0.1, 0.9).getBlue()).isGreaterThan(3 * at(image, 0.1, 0.9).getRed());
    assertThat(at(image, 0.9, 0.1).getRed()).isGreaterThan(3 * at(image, 0.9, 0.1).getBlue());
    assertThat(at(image, 0.5, 0.9).getGreen()).isGreaterThan(240);
    assertThat(at(image, 0.1, 0.1).getGreen()).isBetween(90, 140);
  }

  @Test
  void entriesShareAScaleAndAVolumeShowsItsMiddle() {
    BufferedImage image = Images.of(FieldArray.of(new double[] {9, 1, 9, 0, 2, 0}, 2, 3, 1, 1));
    assertThat(at(image, 0.75, 0.5).getGreen())
        .isGreaterThan(at(image, 0.25, 0.5).getGreen() + 100);
  }

  @Test
  void aBatchOfSimulationsShowsItsFirst() {
    Smoke smoke =
        Smoke.on(Grid.of(16, 8))
            .source(Source.in(Sphere.at(4, 2).radius(1.5)).set(Scalar.DENSITY, 1))
            .build();
    try (Simulation simulation = Simulation.start(smoke, 2, TFloat32.class)) {
      simulation.step(1);
      BufferedImage image = Images.of(simulation);
      assertThat(at(image, 0.25, 0.75).getRed()).isGreaterThan(200);
      assertThat(at(image, 0.25, 0.25).getRed()).isLessThan(50);
    }
  }

  @Test
  void aTemperatureIsShownAsItsExcessOverTheAmbientOne() {
    Smoke smoke =
        Smoke.on(Grid.of(12, 8))
            .ambient(Scalar.TEMPERATURE, 293.15)
            .source(Source.in(Box.between(Value.ZERO, Value.of(6, 4))).set(Scalar.TEMPERATURE, 295))
            .build();
    try (Simulation simulation = Simulation.start(smoke)) {
      simulation.step(1);
      BufferedImage image = Images.of(simulation);
      assertThat(at(image, 0.25, 0.75).getRed()).isGreaterThan(200);
      assertThat(at(image, 0.25, 0.25).getRed()).isLessThan(50);
    }
  }

  @Test
  void aRowOfNumbersIsRefused() {
    assertThatThrownBy(() -> Images.of(FieldArray.of(new float[3], 3)))
        .hasMessageContaining("[batch, y, x]");
  }
}
