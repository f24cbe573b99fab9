// What a sweep will cost. The constants were fitted on the benchmark diagrams, on one core.
#pragma once

#include <cmath>

#include "control.hpp"

namespace kg::engine {

constexpr int limb_bits = 48;  // of a 64-bit lane; the rest is room for sums between carries

// A cut's weight counts its open wires. A hub weighs more, since it may be alone in a block.
constexpr int arc_weight = 8;
inline int hub_weight(bool planar) { return planar ? 11 : 9; }

// The states to expect, by the weight of the cut. In the plane they are the non-crossing partitions
// without singletons (Riordan numbers). An abstract graph reaches more, but far from all.
class StateCounts {
 public:
  explicit StateCounts(bool planar) {
    double count[widest + 2] = {1, 0}, all[widest + 2] = {1, 0};
    for (int n = 2; n <= widest + 1; ++n) {
      count[n] = (n - 1) * (2 * count[n - 1] + 3 * count[n - 2]) / (n + 1);
      double ways = 1;  // to choose the k companions of one end
      for (int k = 1; k < n; ++k) all[n] += (ways *= double(n - k) / k) * all[n - 1 - k];
    }
    for (int n = 2; n <= widest + 1 && !planar; ++n) count[n] *= std::pow(all[n] / count[n], 0.65);
    count[1] = 1;
    count[3] = 2;  // three arcs have one state, but two hubs weigh about the same and have two
    for (int weight = 0; weight <= widest * arc_weight; ++weight) {
      const int n = weight / arc_weight;
      const double between = double(weight % arc_weight) / arc_weight;
      table_[weight] = count[n] * std::pow(count[n + 1] / count[n], between);
    }
  }

  // Past the table no sweep is possible, and the count only has to keep growing.
  double operator()(int weight) const {
    const int last = widest * arc_weight;
    return weight <= last ? table_[weight] : table_[last] * (1 + weight - last);
  }

 private:
  static constexpr int widest = 64;
  double table_[widest * arc_weight + 1];
};

inline const StateCounts& state_counts(bool planar) {
  static const StateCounts in_plane(true), abstract(false);
  return planar ? in_plane : abstract;
}

// How a state's polynomial grows with each step.
struct Growth {
  double degrees = 0, bits = 0;
  double effort = 1;  // additions for each lane, relative to a step among plain arcs

  // Alternating crossings add the most, since nothing in them cancels.
  static Growth typical(double crossing_share, double alternating_share) {
    const double vertex_share = 1 - crossing_share;
    return {vertex_share + 1.2 * crossing_share + 1.8 * alternating_share,
            0.6 * vertex_share + 0.1 * crossing_share + 1.1 * alternating_share};
  }

  double lanes(double steps) const {
    return (12 + degrees * steps) * (bits * steps < 58 ? 1 : 0.5 + bits * steps / limb_bits);
  }
  double seconds_per_state(double steps, double columns = 1) const {
    return 1.5e-7 + 6e-10 * effort * columns * lanes(steps);
  }
  // A table that outgrows the caches is bound by memory.
  double step_seconds(double states, double steps, double columns) const {
    const double slowdown = states * bytes_per_state(steps, columns) > 3e7 ? 2.2 : 1;
    return 3e-7 + slowdown * states * seconds_per_state(steps, columns);
  }
  double bytes_per_state(double steps, double columns = 1) const {
    return 100 + 8 * columns * lanes(steps);
  }
  // To hand one polynomial to FLINT. Coefficients past a machine word are allocated one by one.
  double conversion_seconds(double steps) const {
    return degrees * steps * (bits * steps < 58 ? 7e-8 : 1e-6);
  }
  // FLINT's time for one product that spans this many steps.
  double product_seconds(double steps) const {
    return 3e-6 + conversion_seconds(steps) + (bits * steps < 58 ? 2e-8 : 9e-8) * lanes(steps);
  }
};

}  // namespace kg::engine
