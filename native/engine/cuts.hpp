// Factor a planar diagram where a circle meets it in at most three arcs:
//
//   one arc: 0      two arcs: R1 R2 / s      three arcs: R1 R2 / (s - s^2)
//
// Each side is closed by an arc, or by a cubic vertex. Such a circle is a short cycle of faces.
#pragma once

#include "moves.hpp"

namespace kg::engine {

class Cuts {
 public:
  Cuts(Map& map, Factor& factor) : map_(map), factor_(factor), face_(map.darts(), -1) {
    for (int dart = 0; dart < map.darts(); ++dart) {
      if (face_[dart] >= 0 || !map.alive(dart)) continue;
      for (int d = dart; face_[d] < 0; d = map.along_face(d)) {
        face_[d] = faces();
        around_.push_back(d);
      }
      start_.push_back(int(around_.size()));
    }
    for (int dart : around_) across_.push_back(face_[map.mate[dart]]);
  }

  // Returns whether anything was cut.
  bool cut() {
    for (size_t i = 0; i < around_.size(); ++i) {
      if (across_[i] == face_[around_[i]]) factor_.sign = 0;
    }
    return factor_.sign && (cut_pairs() || cut_triples());
  }

 private:
  int faces() const { return int(start_.size()) - 1; }

  // Arcs between the same two faces string pieces together like beads. Close each bead on itself.
  bool cut_pairs() {
    bool any = false;
    Ints last(faces(), -1);
    for (int face = 0; face < faces(); ++face) {
      for (int i = start_[face]; i < start_[face + 1]; ++i) {
        const int dart = around_[i], before = last[across_[i]];
        if (across_[i] < face) continue;
        last[across_[i]] = dart;
        if (before < 0 || face_[before] != face) continue;
        // `before` still leads to the bead, and the rest of the string closes up behind it.
        const int bead = map_.mate[before], onward = map_.mate[dart];
        map_.link(dart, bead);
        map_.link(before, onward);
        last[across_[i]] = before;
        --factor_.circles;
        any = true;
      }
    }
    return any;
  }

  // With no smaller cut left, these never cross each other, though they may share arcs.
  bool cut_triples() {
    bool any = false;
    Ints towards(faces(), -1), used(map_.darts(), 0);
    auto ranks_below = [&](int a, int b) {
      const int gap = (start_[a + 1] - start_[a]) - (start_[b + 1] - start_[b]);
      return gap < 0 || (gap == 0 && a < b);
    };
    // Going from larger faces to smaller ones finds all triangles of faces in linear time.
    for (int f = 0; f < faces(); ++f) {
      for (int i = start_[f]; i < start_[f + 1]; ++i) towards[across_[i]] = i;
      for (int i = start_[f]; i < start_[f + 1]; ++i) {
        const int g = across_[i];
        if (!ranks_below(g, f)) continue;
        for (int j = start_[g]; j < start_[g + 1]; ++j) {
          const int h = across_[j], back = towards[h];
          if (back < start_[f] || !ranks_below(h, g)) continue;
          if (used[around_[i]] || used[around_[j]] || used[around_[back]]) continue;
          const int near[3] = {around_[i], around_[j], map_.mate[around_[back]]};
          const int far[3] = {map_.mate[near[0]], map_.mate[near[1]], map_.mate[near[2]]};
          if (one_node(near) || one_node(far)) continue;
          // The circle runs through f, g and h with the near side on its left.
          const int cap = map_.add(vertex, 3), other_cap = map_.add(vertex, 3);
          for (int k = 0; k < 3; ++k) {
            used[near[k]] = used[far[k]] = 1;
            map_.link(near[k], cap + 2 - k);
            map_.link(far[k], other_cap + k);
          }
          --factor_.circles;
          ++factor_.thetas;
          any = true;
        }
      }
    }
    return any;
  }

  bool one_node(const int* darts) const {
    const Ints& owner = map_.owner;
    return owner[darts[0]] == owner[darts[1]] && owner[darts[1]] == owner[darts[2]];
  }

  Map& map_;
  Factor& factor_;
  Ints face_;                // for each dart, the face on its right
  Ints start_ = Ints(1, 0);  // for each face, where its darts begin in the next two lists
  Ints around_, across_;     // the darts of each face in order, and the faces on their left
};

// Simplify and factor, and return the pieces that are left.
inline List<Map> prime_pieces(Map& map, Factor& factor, const Control& control) {
  // A round is linear. A cut that outlasts them all costs the sweep little: it has one state.
  const int rounds = most(6, 2000000 / (map.darts() + 1));
  for (int round = 0;; ++round) {
    control.check();
    LocalMoves(map, factor).exhaust();
    if (!map.planar || round == rounds || !Cuts(map, factor).cut()) break;
  }
  return factor.sign ? map.pieces() : List<Map>();
}

}  // namespace kg::engine
