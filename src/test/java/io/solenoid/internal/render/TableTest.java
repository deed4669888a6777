package io.solenoid.internal.render;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class TableTest {
  @Test
  void textStaysTextInCsvAndNumbersStayNumbers() {
    Table table =
        new Table(
            List.of("a", "b"),
            List.of(List.of("=1+1", "-1.5e-03"), List.of("-x", "say \"hi\", twice")));
    assertThat(table.toCsv()).isEqualTo("a,b\n'=1+1,-1.5e-03\n'-x,\"say \"\"hi\"\", twice\"\n");
  }
}
