package io.solenoid.internal.render;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** Lines on two axes, as SVG. It needs no font on the machine that draws it. */
public final class Chart {
  private static final List<String> COLOURS =
      List.of(
          "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#888888",
          "#6a3d9a");
  private static final int LEFT = 66;
  private static final int RIGHT = 430;
  private static final int TOP = 36;
  private static final int BOTTOM = 330;

  public record Point(double x, double y) {}

  /** An axis. A logarithmic one leaves out what is not positive. */
  public record Scale(String label, boolean logarithmic) {
    double place(double value) {
      return logarithmic ? Math.log10(value) : value;
    }
  }

  private record Line(String name, int style, boolean joined, List<Point> points) {}

  /** The range of an axis in whole steps, and the pixels that it spans. */
  private record Ruler(double step, long first, long last, int from, int to) {
    double pixel(double place) {
      return from + (to - from) * (place / step - first) / (last - first);
    }
  }

  private final String title;
  private final Scale x;
  private final Scale y;
  private final List<Line> lines = new ArrayList<>();

  public Chart(String title, Scale x, Scale y) {
    this.title = title;
    this.x = x;
    this.y = y;
  }

  /** Lines with the same style number look the same in every chart. */
  public void add(String name, int style, List<Point> points) {
    add(name, style, true, points);
  }

  /** Points without a line between them. */
  public void addMarks(String name, int style, List<Point> points) {
    add(name, style, false, points);
  }

  private void add(String name, int style, boolean joined, List<Point> points) {
    List<Point> placed =
        points.stream()
            .map(point -> new Point(x.place(point.x), y.place(point.y)))
            .filter(point -> Double.isFinite(point.x + point.y))
            .toList();
    if (!placed.isEmpty()) {
      lines.add(new Line(name, style, joined, placed));
    }
  }

  public String toSvg() {
    Ruler across = ruler(x, Point::x, LEFT, RIGHT);
    Ruler up = ruler(y, Point::y, BOTTOM, TOP);
    StringBuilder svg = new StringBuilder();
    svg.append("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 610 380' role='img'")
        .append(" font-family='system-ui,sans-serif' font-size='12' fill='#1d2433'>\n")
        .append(
            "<title>"
                + Html.escape(title)
                + "</title><rect width='610' height='380' fill='white'/>\n")
        .append(text(LEFT, 22, "font-size='14' font-weight='600'", title))
        .append(text((LEFT + RIGHT) / 2.0, BOTTOM + 38, "text-anchor='middle'", x.label))
        .append(
            text(
                -(TOP + BOTTOM) / 2.0,
                14,
                "text-anchor='middle' transform='rotate(-90)'",
                y.label));
    for (long tick = across.first; tick <= across.last; tick++) {
      double at = across.pixel(tick * across.step);
      svg.append(format("<path d='M%.1f %dV%d' stroke='#e3e6ec'/>", at, TOP, BOTTOM))
          .append(text(at, BOTTOM + 17, "text-anchor='middle'", label(x, tick * across.step)));
    }
    for (long tick = up.first; tick <= up.last; tick++) {
      double at = up.pixel(tick * up.step);
      svg.append(format("<path d='M%d %.1fH%d' stroke='#e3e6ec'/>", LEFT, at, RIGHT))
          .append(text(LEFT - 6, at + 4, "text-anchor='end'", label(y, tick * up.step)));
    }
    for (int i = 0; i < lines.size(); i++) {
      svg.append(draw(lines.get(i), across, up, TOP + 6 + 17 * i));
    }
    return svg + "</svg>\n";
  }

  private static String draw(Line line, Ruler across, Ruler up, int legend) {
    String pen =
        "fill='none' stroke-linecap='round' stroke='"
            + COLOURS.get(line.style % COLOURS.size())
            + "'";
    String dashes = line.style < COLOURS.size() ? "none" : "4 5";
    List<String> places =
        line.points.stream()
            .map(p -> format("%.1f %.1f", across.pixel(p.x), up.pixel(p.y)))
            .toList();
    String dots =
        places.size() > 30
            ? ""
            : places.stream().map(place -> "M" + place + "h0").collect(joining());
    if (!line.joined) {
      return format("<path d='%sM%d %dh0' %s stroke-width='6'/>", dots, RIGHT + 26, legend, pen)
          + text(RIGHT + 42, legend + 4, "", line.name);
    }
    return format(
            "<path d='M%sM%d %dh20' %s stroke-width='1.8' stroke-dasharray='%s'/><path d='%s' %s"
                + " stroke-width='6'/>",
            String.join("L", places), RIGHT + 16, legend, pen, dashes, dots, pen)
        + text(RIGHT + 42, legend + 4, "", line.name);
  }

  private Ruler ruler(Scale scale, ToDoubleFunction<Point> place, int from, int to) {
    DoubleSummaryStatistics range =
        lines.stream().flatMap(line -> line.points.stream()).mapToDouble(place).summaryStatistics();
    double low = lines.isEmpty() ? 0 : range.getMin();
    double high = lines.isEmpty() ? 1 : range.getMax();
    double least = (high > low ? high - low : 1) / 7;
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    double step =
        scale.logarithmic
            ? Math.ceil(least)
            : power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    long first = (long) Math.floor(low / step);
    return new Ruler(step, first, Math.max(first + 1, (long) Math.ceil(high / step)), from, to);
  }

  private static String label(Scale scale, double place) {
    if (scale.logarithmic && Math.abs(place) > 3) {
      return "1e" + Math.round(place);
    }
    return format("%.5g", scale.logarithmic ? Math.pow(10, place) : place)
        .replaceFirst("(\\.\\d*[1-9])0*(?=e|$)|\\.0*(?=e|$)", "$1");
  }

  private static String text(double atX, double atY, String attributes, String words) {
    return format(
        "<text x='%.1f' y='%.1f' %s>%s</text>\n", atX, atY, attributes, Html.escape(words));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
