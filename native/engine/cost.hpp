// What a sweep will cost. The constants were fitted on the benchmark diagrams, on one core.
#pragma once

#include <cmath>

#include "control.hpp"

namespace kg::engine {

constexpr int limb_bits = 44;  // of a 64-bit lane; the rest is room for sums between carries

// A cut's weight counts its open wires. A hub weighs more, since it may be alone in a block.
constexpr int arc_weight = 8;
inline int hub_weight(bool planar) { return planar ? 11 : 9; }

// The number of partitions without singletons, by the weight of the cut: the non-crossing ones
// (Riordan numbers) for a planar piece, and all of them otherwise.
class StateCounts {
 public:
  explicit StateCounts(bool planar) {
    double count[widest + 2] = {1, 0};
    for (int n = 2; n <= widest + 1; ++n) {
      if (planar) count[n] = (n - 1) * (2 * count[n - 1] + 3 * count[n - 2]) / (n + 1);
      // Otherwise, choose the k companions of one end.
      double ways = 1;
      for (int k = 1; k < n && !planar; ++k)
        count[n] += (ways *= double(n - k) / k) * count[n - 1 - k];
    }
    count[1] = 1;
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
  double degrees = 2.4, bits = 0.5;

  double lanes(double steps) const {
    return (12 + degrees * steps) * (1 + most(0.0, bits * steps - 40) / limb_bits);
  }
  double seconds_per_state(double steps, double columns = 1) const {
    return 1.5e-7 + 6e-10 * columns * lanes(steps);
  }
  double bytes_per_state(double steps, double columns = 1) const {
    return 100 + 8 * columns * lanes(steps);
  }
  // FLINT's time for one product that spans this many steps, with its operands' conversion.
  double product_seconds(double steps) const { return 3e-6 + 1e-7 * lanes(steps); }
};

}  // namespace kg::engine
