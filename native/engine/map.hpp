// A diagram as a planar map that moves can change, and the factor that those moves leave behind.
//
// A dart is one end of an arc. A node's darts are consecutive and counter-clockwise, and at a
// crossing the first and third are the over-strand.
#pragma once

#include "control.hpp"

namespace kg::engine {

// sign * Y^shift * s^circles / (1 - s)^thetas, where s = Y + 1 + 1/Y. A sign of 0 means zero.
struct Factor {
  int64_t sign = 1, shift = 0, circles = 0, thetas = 0;

  void times(const Factor& other) {
    sign *= other.sign;
    shift += other.shift;
    circles += other.circles;
    thetas += other.thetas;
  }
};

enum Kind : int { removed, crossing, vertex };

struct Map {
  Ints kind, first = Ints(1, 0);  // for each node; `first` has one entry more
  Ints mate, owner;               // for each dart
  int crossings = 0;
  bool planar = true;  // if not, the order of the darts means nothing

  int nodes() const { return int(kind.size()); }
  int darts() const { return int(mate.size()); }
  int degree(int node) const { return first[node + 1] - first[node]; }
  bool alive(int dart) const { return kind[owner[dart]] != removed; }
  bool at_crossing(int dart) const { return kind[owner[dart]] == crossing; }
  int place(int dart) const { return dart - first[owner[dart]]; }
  bool over(int dart) const { return at_crossing(dart) && place(dart) % 2 == 0; }
  bool under(int dart) const { return at_crossing(dart) && place(dart) % 2 == 1; }
  int next(int dart) const {
    return dart + 1 < first[owner[dart] + 1] ? dart + 1 : first[owner[dart]];
  }
  int opposite(int dart) const { return first[owner[dart]] + (place(dart) ^ 2); }
  // The following dart around the face that lies to the right of this one.
  int along_face(int dart) const { return next(mate[dart]); }

  // Returns the new node's first dart.
  KG_OUTLINE int add(Kind what, int degree) {
    const int start = darts();
    mate.resize(start + degree);
    owner.resize(start + degree);
    for (int dart = start; dart < darts(); ++dart) owner[dart] = nodes();
    kind.push_back(what);
    first.push_back(darts());
    crossings += what == crossing;
    return start;
  }

  void remove(int node) {
    crossings -= kind[node] == crossing;
    kind[node] = removed;
  }

  void link(int a, int b) {
    mate[a] = b;
    mate[b] = a;
  }

  // Make one arc of the arcs at two darts of a node that is going away.
  void splice(int a, int b, Factor& factor) {
    if (mate[a] == b)
      ++factor.circles;
    else
      link(mate[a], mate[b]);
  }

  // Remove a crossing, and let both of its strands run on.
  KG_OUTLINE void dissolve(int node, Factor& factor) {
    splice(first[node], first[node] + 2, factor);
    splice(first[node] + 1, first[node] + 3, factor);
    remove(node);
  }

  // Drop the removed nodes from the lists.
  void compact() {
    Map kept;
    Ints start(nodes());
    for (int node = 0; node < nodes(); ++node) {
      if (kind[node] != removed) start[node] = kept.add(Kind(kind[node]), degree(node));
    }
    auto moved = [&](int dart) { return start[owner[dart]] + place(dart); };
    for (int dart = 0; dart < darts(); ++dart) {
      if (alive(dart)) kept.mate[moved(dart)] = moved(mate[dart]);
    }
    kept.planar = planar;
    *this = std::move(kept);
  }

  // The connected pieces, without the removed nodes.
  List<Map> pieces() const {
    List<Map> found;
    Ints start(nodes(), -1), members;
    for (int root = 0; root < nodes(); ++root) {
      if (kind[root] == removed || start[root] >= 0) continue;
      found.push_back(Map());
      Map& piece = found.back();
      piece.planar = planar;
      members.clear();
      auto take = [&](int node) {
        start[node] = piece.add(Kind(kind[node]), degree(node));
        members.push_back(node);
      };
      take(root);
      for (size_t i = 0; i < members.size(); ++i) {
        for (int dart = first[members[i]]; dart < first[members[i] + 1]; ++dart) {
          const int other = owner[mate[dart]];
          if (start[other] < 0) take(other);
          piece.mate[start[members[i]] + place(dart)] = start[other] + place(mate[dart]);
        }
      }
    }
    return found;
  }
};

}  // namespace kg::engine
