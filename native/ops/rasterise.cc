// The signed distance from the nearest of many bodies, and which that is, in one pass over their
// bounding boxes. Rasterise.java is the definition.
#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "cpu/rows.h"
#include "cpu/shapes.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

struct RasterArgs {
  Box box;
  int stagger;
  Extent n;  // the distinct samples
  Point spacing;
  double band;
  double least;  // where the distance is cut off inside a body
  bool second;   // whether a sample takes the next body after the nearest
  std::vector<Node> nodes;
  int bodies;
  Batched<const double> numbers;
  std::vector<Batched<const double>> tables;

  explicit RasterArgs(Call& call)
      : box(call.box),
        stagger(call.attributes.staggers("stagger").at(0)),
        n(stagger != kCentred && box.periodic[stagger] ? box.cells : box.extent(stagger)),
        spacing(call.spacing()),
        band(kBand * *std::max_element(spacing.begin(), spacing.begin() + box.dims)),
        least(call.attributes.whole("covering") != 0 ? 0 : -band),
        second(call.attributes.whole("second") != 0),
        nodes(Node::parse(call.attributes.list("tree"))),
        bodies(static_cast<int>(std::count_if(
            nodes.begin(), nodes.end(), [](const Node& node) { return node.part == kBody; }))),
        numbers(call.input<double>("numbers", {nodes.back().first + Node::kShapeNumbers})) {
    for (const Node& node : nodes) {
      if (node.has_table())
        tables.push_back(call.element<double>("tables", node.table, {volume(node.cells)}));
    }
  }
};

// The bodies of one batch entry.
class Raster {
 public:
  // What is nearest to a sample: a shape, as a part of a body or as a hole in it.
  struct Hit {
    double distance;
    int shape = -1;
    int sign = 1;
  };

  Raster(const RasterArgs& args, int entry) : args_(args), entry_(entry), nodes_(args.nodes) {
    for (int body = 0; body < static_cast<int>(nodes_.size()); body = nodes_[body].end) {
      bound(body, body);
      for (const int k : rows(body, 2)) {
        for (const int j : rows(body, 1))
          reach_.push_back({k * args.n[1] + j, static_cast<int>(bodies_.size())});
      }
      bodies_.push_back(body);
    }
    std::sort(reach_.begin(), reach_.end());
  }

  // Calls visit(i, the body's number, hit) for each sample of a row within the band of each body.
  template <class F>
  void row(int j, int k, const F& visit) const {
    thread_local std::vector<std::vector<Hit>> scratch;
    const int number = k * args_.n[1] + j;
    for (auto at = std::lower_bound(reach_.begin(), reach_.end(), std::pair{number, 0});
         at != reach_.end() && at->first == number; ++at) {
      const int b = at->second;
      const Line line{bodies_[b], {0, offset(bodies_[b], 1, j), offset(bodies_[b], 2, k)}};
      const auto [first, end] = samples(line, line.body, -kFar, kFar);
      if (first >= end) continue;
      // Along a periodic axis the samples are counted on from the centre's nearest image.
      const std::vector<Hit>& hits = measure(line, line.body + 1, first, end, scratch, 0);
      for (int m = first; m < end; ++m) {
        if (hits[m - first].distance < args_.band) visit(wrapped(m), b, hits[m - first]);
      }
    }
  }

  // Adds the gradient of a sample's distance to those of the numbers and of the tables.
  void add_gradient(const Extent& at, int b, const Hit& hit, double g, double* to,
                    const std::vector<Batched<double>>& to_tables) const {
    const Node& body = nodes_[bodies_[b]];
    const Node& node = nodes_[hit.shape];
    Point world;
    for (int a = 0; a < 3; ++a) world[a] = offset(bodies_[b], a, at[a]);
    Slopes slopes{
        {}, {}, 0, node.has_table() ? to_tables[node.table][entry_] : nullptr, g * hit.sign};
    shape(node).distance(local(body, node, world), &slopes);
    for (int a = 0; a < 3; ++a) {
      const double along = slopes.weight * slopes.offset[a];
      to[node.first + a] -= along;
      to[node.first + 3 + a] += slopes.weight * slopes.size[a];
      for (int c = 0; c < 3; ++c) {
        to[pose(body, c)] -= along * turn(body, a, c);
        to[pose(body, 3 + 3 * a + c)] += along * world[c];
      }
    }
    to[node.first + 6] += slopes.weight * slopes.factor;
  }

 private:
  static constexpr int kFar = 1 << 26;

  // A row of samples, by its offsets from a body's centre.
  struct Line {
    int body;
    Point offset;
  };

  const double* numbers(const Node& node) const { return args_.numbers[entry_] + node.first; }
  Index pose(const Node& body, int number) const {
    return Index{number} * args_.bodies + body.first;
  }
  double centre(int body, int axis) const {
    return args_.numbers[entry_][pose(nodes_[body], axis)];
  }
  double turn(const Node& body, int row, int column) const {
    return args_.numbers[entry_][pose(body, 3 + 3 * row + column)];
  }
  double shift(int axis) const { return axis == args_.stagger ? 0 : 0.5; }
  double length(int axis) const { return args_.box.cells[axis] * args_.spacing[axis]; }
  int wrapped(int m) const {
    return args_.box.periodic[0] ? (m % args_.n[0] + args_.n[0]) % args_.n[0] : m;
  }

  Shape shape(const Node& node) const {
    return {node, numbers(node) + 3, node.has_table() ? args_.tables[node.table][entry_] : nullptr,
            args_.box.dims};
  }

  // From the centre's nearest image.
  double offset(int body, int axis, int index) const {
    if (axis >= args_.box.dims) return 0;
    const double plain = (index + shift(axis)) * args_.spacing[axis] - centre(body, axis);
    return args_.box.periodic[axis]
               ? plain - std::floor(plain * (1 / length(axis)) + 0.5) * length(axis)
               : plain;
  }

  Point local(const Node& body, const Node& node, const Point& world) const {
    Point q;
    for (int a = 0; a < 3; ++a) {
      q[a] = turn(body, a, 0) * world[0] + turn(body, a, 1) * world[1] +
             turn(body, a, 2) * world[2] - numbers(node)[a];
    }
    return q;
  }

  void bound(int body, int index) {
    Node& node = nodes_[index];
    for (int child = index + 1; child < node.end; child = nodes_[child].end) {
      bound(body, child);
      if (!nodes_[child].subtracts) node.bounds.include(nodes_[child].bounds);
    }
    if (node.part == kBody || node.part == kGroup) return;
    const Bounds own = shape(node).bounds(args_.band);
    if (own.low[0] > own.high[0]) return;
    node.bounds = {{}, {}};
    for (int c = 0; c < 3; ++c) {
      for (int a = 0; a < 3; ++a) {
        const double low = turn(nodes_[body], a, c) * (numbers(node)[a] + own.low[a]);
        const double high = turn(nodes_[body], a, c) * (numbers(node)[a] + own.high[a]);
        node.bounds.low[c] += std::min(low, high);
        node.bounds.high[c] += std::max(low, high);
      }
    }
  }

  // A coordinate of a body's centre; on a periodic axis, that of its image in the domain.
  double first_image(int body, int axis) const {
    const double own = centre(body, axis);
    return args_.box.periodic[axis] ? own - std::floor(own / length(axis)) * length(axis) : own;
  }

  // The samples along y or z that a body may reach, and a few more.
  std::vector<int> rows(int body, int axis) const {
    if (axis >= args_.box.dims) return {0};
    const int n = args_.n[axis];
    const auto sample = [&](double x) {
      const double place = std::floor((x + first_image(body, axis)) / args_.spacing[axis]);
      return place > -kFar ? static_cast<int>(std::min<double>(place, kFar)) : -kFar;
    };
    const bool periodic = args_.box.periodic[axis];
    const int first = std::max(sample(nodes_[body].bounds.low[axis]) - 1, periodic ? -kFar : 0);
    const int end = std::min(sample(nodes_[body].bounds.high[axis]) + 2, periodic ? first + n : n);
    std::vector<int> found;
    for (int m = first; m < end; ++m) found.push_back((m % n + n) % n);
    return found;
  }

  // The samples of a line, from `first` to `end`, that a node may reach.
  std::pair<int, int> samples(const Line& line, int index, int first, int end) const {
    const Bounds& box = nodes_[index].bounds;
    for (int a = 1; a < 3; ++a) {
      if (!(line.offset[a] >= box.low[a] && line.offset[a] <= box.high[a])) return {0, 0};
    }
    const bool periodic = args_.box.periodic[0];
    const double image = first_image(line.body, 0);
    const auto sample = [&](double x) {
      const double place = std::ceil((x + image) / args_.spacing[0] - shift(0));
      return place > -kFar ? static_cast<int>(std::min<double>(place, kFar)) : -kFar;
    };
    const int start = periodic ? sample(-length(0) / 2) : 0;
    // Rounding decides on which end the sample opposite the centre lies, so a box that reaches
    // there takes all.
    const bool all =
        periodic && std::max(-box.low[0], box.high[0]) > length(0) / 2 - args_.spacing[0];
    return {std::max({first, start, all ? start : sample(box.low[0])}),
            std::min({end, start + args_.n[0], all ? kFar : sample(box.high[0])})};
  }

  // A node's distances at some samples of a line, in scratch memory of this depth.
  const std::vector<Hit>& measure(const Line& line, int index, int first, int end,
                                  std::vector<std::vector<Hit>>& scratch, std::size_t depth) const {
    const Node& node = nodes_[index];
    scratch.resize(std::max(scratch.size(), depth + 1));
    scratch[depth].assign(end - first, Hit{args_.band});
    if (node.part != kGroup) {
      const Shape own = shape(node);
      for (int m = first; m < end; ++m) {
        const Point world{offset(line.body, 0, wrapped(m)), line.offset[1], line.offset[2]};
        scratch[depth][m - first] = {own.distance(local(nodes_[line.body], node, world)), index};
      }
    }
    for (int child = index + 1; child < node.end; child = nodes_[child].end) {
      const auto [from, to] = samples(line, child, first, end);
      if (from >= to) continue;
      const std::vector<Hit>& hits = measure(line, child, from, to, scratch, depth + 1);
      for (int m = from; m < to; ++m) {
        Hit& best = scratch[depth][m - first];
        const Hit& other = hits[m - from];
        if (!nodes_[child].subtracts && other.distance < best.distance) best = other;
        if (nodes_[child].subtracts && -other.distance > best.distance)
          best = {-other.distance, other.shape, -other.sign};
      }
    }
    return scratch[depth];
  }

  const RasterArgs& args_;
  int entry_;
  std::vector<Node> nodes_;
  std::vector<int> bodies_;
  std::vector<std::pair<int, int>> reach_;  // each row with each body that may reach it, in order
};

// On a tie the later body is the nearer. If `covering`, all that cover a sample tie.
template <class T>
void rasterise(Call& call) {
  const RasterArgs args(call);
  const auto distance = call.output<T>("distance", call.dims(args.n));
  const auto owner = call.output<T>("owner", call.dims(args.n));
  const T none = static_cast<T>(args.bodies);
  for_entries(call.batch(), volume(args.n), [&](int entry) {
    const Raster raster(args, entry);
    for_rows(args.n, [&](int, int j, int k) {
      T* nearest = distance[entry] + row_start(args.n, j, k);
      T* owners = owner.data == nullptr ? nullptr : owner[entry] + row_start(args.n, j, k);
      std::fill_n(nearest, args.n[0], static_cast<T>(args.band));
      if (owners != nullptr) std::fill_n(owners, args.n[0], none);
      thread_local std::vector<std::pair<T, int>> leading;
      leading.assign(args.second ? args.n[0] : 0, {static_cast<T>(args.band), args.bodies});
      raster.row(j, k, [&](int i, int body, const Raster::Hit& hit) {
        T own = static_cast<T>(std::max(hit.distance, args.least));
        if (args.second && own <= leading[i].first)
          std::tie(own, body) = std::exchange(leading[i], {own, body});
        if (own > nearest[i]) return;
        nearest[i] = own;
        if (owners != nullptr) owners[i] = static_cast<T>(body);
      });
    });
  });
}

// Only the band has a gradient, so one thread does for each entry.
template <class T>
void rasterise_adjoint(Call& call) {
  const RasterArgs args(call);
  const auto g = call.input<T>("g_distance", call.dims(args.n));
  const auto to_numbers =
      call.output<double>("d_numbers", {args.nodes.back().first + Node::kShapeNumbers});
  std::vector<Batched<double>> to_tables;
  for (const Node& node : args.nodes) {
    if (node.has_table())
      to_tables.push_back(
          call.output_element<double>("d_tables", node.table, {volume(node.cells)}));
  }
  parallel_for(call.batch(), [&](int entry) {
    std::fill_n(to_numbers[entry], to_numbers.stride, 0.0);
    for (const auto& table : to_tables) std::fill_n(table[entry], table.stride, 0.0);
    const Raster raster(args, entry);
    std::vector<std::pair<int, Raster::Hit>> best(args.n[0], {-1, {args.band}});
    auto next = best;
    std::vector<int> reached;
    walk_rows(0, args.n[1] * args.n[2], args.n[1], [&](int, int j, int k) {
      raster.row(j, k, [&](int i, int body, const Raster::Hit& hit) {
        if (best[i].first < 0) reached.push_back(i);
        if (hit.distance <= next[i].second.distance) next[i] = {body, hit};
        if (hit.distance <= best[i].second.distance) std::swap(best[i], next[i]);
      });
      for (const int i : reached) {
        const auto [body, hit] = args.second ? next[i] : best[i];
        best[i] = next[i] = {-1, {args.band}};
        const double own = g[entry][row_start(args.n, j, k) + i];
        if (own != 0 && body >= 0 && hit.distance >= args.least)
          raster.add_gradient({i, j, k}, body, hit, own, to_numbers[entry], to_tables);
      }
      reached.clear();
    });
  });
}

constexpr Signature kRasterise{"Rasterise", "numbers: double, tables?: K * double, spacing: double",
                               "distance: T, owner?: O * T",
                               "tree: string, stagger: list(int), covering: int, second: int"};
constexpr Signature kAdjoint{"RasteriseAdjoint", "numbers, tables, spacing, g_distance",
                             "d_numbers, d_tables", "", &kRasterise};
SOLENOID_OP(kRasterise, rasterise);
SOLENOID_OP(kAdjoint, rasterise_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
