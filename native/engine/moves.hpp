// Local moves that remove nodes: curls, twists at cubic vertices, Reidemeister II pairs, and
// vertices of degree below 3. Each keeps the raw value exact through the factor.
#pragma once

#include "map.hpp"

namespace kg::engine {

class LocalMoves {
 public:
  LocalMoves(Map& map, Factor& factor) : map_(map), factor_(factor) {}

  void exhaust() {
    for (int node = 0; node < map_.nodes(); ++node) {
      pending_.push_back(node);
      while (!pending_.empty()) {
        const int next = pending_.back();
        pending_.pop_back();
        if (map_.kind[next] == crossing)
          at_crossing(next);
        else if (map_.kind[next] == vertex)
          at_vertex(next);
      }
    }
  }

 private:
  void at_vertex(int node) {
    const int degree = map_.degree(node);
    if (degree == 1) factor_.sign = 0;
    if (degree != 0 && degree != 2) return;
    revisit_neighbours(node);
    if (degree == 0)
      factor_.sign *= -1;
    else
      map_.splice(map_.first[node], map_.first[node] + 1, factor_);
    map_.remove(node);
  }

  void at_crossing(int node) {
    for (int a = map_.first[node]; a < map_.first[node + 1]; ++a) {
      const int b = map_.next(a), hand = map_.over(a) ? -1 : 1;
      const int other = map_.owner[map_.mate[a]];
      if (map_.mate[a] == b) {  // a curl: Y^2 or Y^-2
        revisit_neighbours(node);
        factor_.shift += 2 * hand;
        return map_.dissolve(node, factor_);
      }
      // Two shared arcs are not enough for the other moves: they must bound a face.
      if (other == node || map_.along_face(b) != map_.mate[a]) continue;
      if (map_.kind[other] == crossing && map_.over(a) == map_.over(map_.mate[a])) {
        revisit_neighbours(node);
        revisit_neighbours(other);
        map_.dissolve(node, factor_);
        return map_.dissolve(other, factor_);
      }
      if (map_.kind[other] == vertex && map_.degree(other) == 3) {  // a twist: -Y or -1/Y
        revisit_neighbours(node);
        factor_.sign *= -1;
        factor_.shift += hand;
        map_.splice(a, map_.opposite(b), factor_);
        map_.splice(b, map_.opposite(a), factor_);
        return map_.remove(node);
      }
    }
  }

  KG_OUTLINE void revisit_neighbours(int node) {
    for (int dart = map_.first[node]; dart < map_.first[node + 1]; ++dart) {
      pending_.push_back(map_.owner[map_.mate[dart]]);
    }
  }

  Map& map_;
  Factor& factor_;
  Ints pending_;
};

}  // namespace kg::engine
