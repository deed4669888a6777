package io.solenoid.internal.render;

import java.util.List;

/** Builds a report: one page that needs no other file. All text is escaped. */
public final class Html {
  private static final String STYLE =
      """
      body{font:15px/1.5 system-ui,sans-serif;color:#1d2433;max-width:75rem;margin:2rem auto;padding:0 1rem}
      h2{margin-top:2.5rem}p{max-width:48rem}.wide{overflow-x:auto}
      table{border-collapse:collapse;font-variant-numeric:tabular-nums;margin-bottom:1rem}
      th,td{padding:.2rem .6rem;text-align:right;border-bottom:1px solid #e3e6ec}td{white-space:nowrap}
      th{vertical-align:bottom}th:first-child,td:first-child{text-align:left}
      svg{width:36rem;max-width:100%;height:auto}
      """;

  private final StringBuilder page = new StringBuilder();

  public Html(String title) {
    page.append("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n")
        .append("<meta name=\"viewport\" content=\"width=device-width\">\n")
        .append(element("title", title))
        .append("<style>\n" + STYLE + "</style>\n")
        .append(element("h1", title));
  }

  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private static String element(String tag, String text) {
    return "<" + tag + ">" + escape(text) + "</" + tag + ">\n";
  }

  public void heading(String text) {
    page.append(element("h2", text));
  }

  public void paragraph(String text) {
    page.append(element("p", text));
  }

  public void table(Table table) {
    page.append("<div class=\"wide\"><table>\n");
    row("th", table.header());
    table.rows().forEach(cells -> row("td", cells));
    page.append("</table></div>\n");
  }

  private void row(String tag, List<String> cells) {
    page.append("<tr>");
    cells.forEach(cell -> page.append(element(tag, cell)));
    page.append("</tr>\n");
  }

  public void chart(Chart chart) {
    page.append(chart.toSvg());
  }

  @Override
  public String toString() {
    return page + "</html>\n";
  }
}
