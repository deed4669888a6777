// A tree of rigid bodies and their shapes, as Outline.java lays it out.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "cpu/arrays.h"
#include "runtime/status.h"

namespace solenoid {

using Point = std::array<double, 3>;

struct Bounds {
  static constexpr double kEndless = 1e100;

  Point low{kEndless, kEndless, kEndless};
  Point high{-kEndless, -kEndless, -kEndless};

  void include(const Bounds& other) {
    for (int a = 0; a < 3; ++a) {
      low[a] = std::min(low[a], other.low[a]);
      high[a] = std::max(high[a], other.high[a]);
    }
  }
};

// A body has a centre, and the rows of the matrix that turns offsets into its own axes. A group is
// the union of its children, less those that subtract. Any other node has a place in its body,
// three sizes and a factor. The numbers start with those of the bodies, as one row for each of the
// twelve.
struct Node {
  static constexpr int kWords = 8;
  static constexpr int kBodyNumbers = 12;
  static constexpr int kShapeNumbers = 7;

  Part part;
  bool subtracts;
  int end;    // the node after its last descendant
  int axis;   // of a rod; for a table, whether the distance grows beyond it
  int table;  // its place among the inputs
  Extent cells;
  Index first = 0;  // of its numbers
  Bounds bounds;    // of all that is nearer than the band, in offsets from its body's centre

  bool has_table() const { return part == kTable || part == kPolygon; }

  bool is_shape() const { return part != kBody && part != kGroup; }

  static std::vector<Node> parse(const std::vector<int>& words) {
    std::vector<Node> nodes;
    for (std::size_t i = 0; i + kWords <= words.size(); i += kWords) {
      const int* word = &words[i];
      nodes.push_back({static_cast<Part>(word[0]),
                       word[1] != 0,
                       word[2],
                       word[3],
                       word[4],
                       {word[5], word[6], word[7]},
                       0,
                       {}});
    }
    require(!nodes.empty(), "there is no shape");
    Index bodies = 0;
    for (Node& node : nodes) node.first = node.part == kBody ? bodies++ : 0;
    Index next = bodies * kBodyNumbers;
    for (Node& node : nodes) {
      if (node.is_shape()) node.first = std::exchange(next, next + kShapeNumbers);
    }
    return nodes;
  }
};

// The derivatives of a distance to the offset from the shape's place, to its sizes and to its
// factor. Those to a table are added to that, times `weight`.
struct Slopes {
  Point offset{};
  Point size{};
  double factor = 0;
  double* table = nullptr;
  double weight = 0;
};

// One shape of one batch entry.
struct Shape {
  const Node& node;
  const double* size;  // and then the factor
  const double* table;
  int dims;

  // At an offset from its place. As in TensorFlow, a tie goes to the first of two.
  double distance(const Point& q, Slopes* slopes = nullptr) const {
    if (node.part == kTable) return interpolated(q, slopes);
    if (node.part == kPolygon) return from_edges(q, slopes);
    if (node.part == kCuboid) {
      int most = 0;
      for (int a = 1; a < dims; ++a)
        most = std::abs(q[a]) - size[a] > std::abs(q[most]) - size[most] ? a : most;
      if (slopes != nullptr) slopes->offset[most] = sign(q[most]), slopes->size[most] = -1;
      return std::abs(q[most]) - size[most];
    }
    double squares = 0;
    for (int a = 0; a < dims; ++a) squares += is_round(a) ? q[a] * q[a] : 0;
    const double length = std::sqrt(squares + 1e-200);
    for (int a = 0; a < dims && slopes != nullptr; ++a)
      slopes->offset[a] = is_round(a) ? q[a] / length : 0;
    if (slopes != nullptr) slopes->size[0] = -1;
    // This form has the sign of the test on the squares, by which a region covers a cell.
    return size[0] > 0 ? (squares - size[0] * size[0]) / (length + size[0]) : length - size[0];
  }

  // Round its place.
  Bounds bounds(double band) const {
    if (node.part == kPolygon) return polygon_bounds(band);
    Bounds box = node.part == kTable ? table_bounds(band) : Bounds{};
    for (int a = 0; a < 3; ++a) {
      const bool endless = a >= dims || (node.part == kRod && a == node.axis);
      if (node.part == kTable && !endless) continue;
      box.high[a] = endless ? Bounds::kEndless : size[node.part == kCuboid ? a : 0] + band;
      box.low[a] = -box.high[a];
    }
    return box;
  }

 private:
  static double sign(double x) { return x > 0 ? 1 : (x < 0 ? -1 : 0); }

  bool is_round(int axis) const { return node.part == kBall || axis != node.axis; }

  // A polygon's table holds the x and y of each corner.
  double from_edges(const Point& q, Slopes* slopes) const {
    struct Foot {
      double squared = 1e30;
      Index from = 0;
      Index to = 0;
      double share = 0;
      std::array<double, 2> offset{};
    } nearest;
    double side = 1;
    const Index end = volume(node.cells);
    for (Index from = 0; from < end; from += 2) {
      const Index to = from + 2 == end ? 0 : from + 2;
      const double dx = table[to] - table[from];
      const double dy = table[to + 1] - table[from + 1];
      const double x = q[0] - table[from];
      const double y = q[1] - table[from + 1];
      const double share = std::clamp((x * dx + y * dy) / (dx * dx + dy * dy + 1e-200), 0.0, 1.0);
      const std::array<double, 2> offset{x - share * dx, y - share * dy};
      const double squared = offset[0] * offset[0] + offset[1] * offset[1];
      if (squared < nearest.squared) nearest = {squared, from, to, share, offset};
      const bool ends_above = table[to + 1] > q[1];
      if ((table[from + 1] > q[1]) != ends_above && (dx * y > dy * x) == ends_above) side = -side;
    }
    const double distance = side * std::sqrt(nearest.squared + 1e-200);
    for (int a = 0; a < 2 && slopes != nullptr; ++a) {
      slopes->offset[a] = nearest.offset[a] / distance;
      slopes->table[nearest.from + a] -= slopes->weight * slopes->offset[a] * (1 - nearest.share);
      slopes->table[nearest.to + a] -= slopes->weight * slopes->offset[a] * nearest.share;
    }
    return distance;
  }

  Bounds polygon_bounds(double band) const {
    Bounds box;
    for (Index at = 0; at < volume(node.cells); at += 2) {
      box.include({{table[at] - band, table[at + 1] - band, -Bounds::kEndless},
                   {table[at] + band, table[at + 1] + band, Bounds::kEndless}});
    }
    return box;
  }

  // A table's samples lie at the centres of cells of its sizes, from its place on.
  double interpolated(const Point& q, Slopes* slopes) const {
    Point share{};
    Point moves{};
    std::array<Index, 3> step{};
    Index corner = 0;
    double beyond = 0;
    int outside = 0;
    for (Index a = 0, stride = 1; a < 3; stride *= node.cells[a++]) {
      const int n = node.cells[a];
      if (n == 1) continue;
      const double place = q[a] / size[a] - 0.5;
      const double within = place > 0 ? std::min<double>(place, n - 1) : 0;
      const int cell = std::min(static_cast<int>(within), n - 2);
      share[a] = within - cell;
      moves[a] = within == place ? 1 / size[a] : 0;
      step[a] = stride;
      corner += cell * stride;
      const double excess = std::abs(q[a] - n * size[a] / 2) - n * size[a] / 2;
      if (node.axis != 0 && excess > beyond) beyond = excess, outside = static_cast<int>(a);
    }
    double value = 0;
    for (unsigned c = 0; c < (step[2] == 0 ? 4U : 8U); ++c) {
      Point weights;
      Index at = corner;
      for (unsigned a = 0; a < 3; ++a) {
        weights[a] = (c >> a & 1U) != 0 ? share[a] : 1 - share[a];
        at += (c >> a & 1U) * step[a];
      }
      value += table[at] * weights[0] * weights[1] * weights[2];
      if (slopes == nullptr) continue;
      slopes->table[at] += slopes->weight * size[3] * weights[0] * weights[1] * weights[2];
      for (unsigned a = 0; a < 3; ++a) {
        slopes->offset[a] += ((c >> a & 1U) != 0 ? 1 : -1) * size[3] * table[at] * moves[a] *
                             weights[(a + 1) % 3] * weights[(a + 2) % 3];
      }
    }
    if (slopes != nullptr) {
      slopes->factor = value;
      for (int a = 0; a < 3; ++a) slopes->size[a] = -slopes->offset[a] * q[a] / size[a];
      if (beyond > 0) slopes->offset[outside] += sign(q[outside]);
      if (beyond > 0 && q[outside] > 0) slopes->size[outside] -= node.cells[outside];
    }
    return size[3] * value + beyond;
  }

  // Beyond its outermost samples a table stays as it is.
  Bounds table_bounds(double band) const {
    const Extent& n = node.cells;
    Bounds box;
    const auto near = [&](double value) { return value * size[3] < band; };
    for (int row = 0; row < n[1] * n[2]; ++row) {
      const double* begin = table + Index{row} * n[0];
      const double* first = std::find_if(begin, begin + n[0], near);
      const double* last = begin + n[0] - 1;
      if (first > last) continue;
      while (!near(*last)) --last;
      const int j = row % n[1];
      const int k = row / n[1];
      box.include({{double(first - begin), double(j), double(k)},
                   {double(last - begin), double(j), double(k)}});
    }
    for (int a = 0; a < 3 && box.low[a] <= box.high[a]; ++a) {
      const double reach = node.axis != 0 && n[a] > 1 ? band : Bounds::kEndless;
      box.low[a] = box.low[a] == 0 ? -reach : (box.low[a] - 0.5) * size[a];
      box.high[a] = (box.high[a] + 1.5) * size[a] + (box.high[a] == n[a] - 1 ? reach : 0);
    }
    return box;
  }
};

}  // namespace solenoid
