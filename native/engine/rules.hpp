// What taking one node does to a state, worked out once for each local situation.
//
//   X[a,b,c,d] = Y (a-d, b-c) + 1/Y (a-b, c-d) + one block of four;  a vertex is one block.
//   Joining ends of different blocks = the blocks merged + the blocks left apart.
//   Joining ends of one block = -s.
//   A block left with one end kills its term, and a block left with none is a factor -1.
#pragma once

#include "wiring.hpp"

namespace kg::engine {

constexpr int max_shift = 1 + max_legs;  // a crossing's Y, and an s for each leg

// A node and the standing of its wires. Each mask has a bit for each port.
struct Shape {
  Node node;
  int was_open = 0, hub = 0, stays = 0;
  int loose = 0;  // hubs with two or more legs still to come, which may be alone in a block

  int code() const {
    int bits = node.crossing * 8 + node.legs;
    for (int port : node.port_of_leg) bits = bits * 4 + port;
    return (((bits * 16 + was_open) * 16 + hub) * 16 + stays) * 16 + loose;
  }

  // A bound on the spread of the degrees of this step's weights.
  int spread() const {
    int opened = 0;
    for (int port = 0; port < node.ports; ++port) opened += !(was_open >> port & 1);
    return 2 * (node.crossing + node.legs - opened);
  }
};

// A situation has a base-6 digit for each open port, which says what else its block holds: nothing,
// one end that may not be alone, more than that, or (from `shared` up) an earlier port.
enum Company : int { nothing, one_end, more, shared };
constexpr int companies = shared + max_legs - 1;

// One resulting state. A block is a mask: bit p is port p, and bit 4 + p the rest of its old block.
struct Outcome {
  int blocks = 0, block[2 * max_legs] = {};
  int weight[2 * max_shift + 1] = {};  // coefficients, from Y^-max_shift up
  Ints terms;                          // the same, as monomials: 2 (shift + max_shift) + negative
};
using Rule = List<Outcome>;

class RuleMaker {
 public:
  RuleMaker(const Shape& shape, int situation) : shape_(shape) {
    Term start;
    for (int port = shape.node.ports - 1; port >= 0; --port) {
      if (!(shape.was_open >> port & 1)) continue;
      const int company = situation % companies;
      situation /= companies;
      start.block[port] = company >= shared ? company - shared : port;
      if (company == one_end || company == more) start.block[rests + port] = port;
      if (company == more) may_be_alone_ |= 1 << (rests + port);
    }
    may_be_alone_ |= shape.loose;
    resolve(start, 0, {0, 0, 0, 0});
    if (shape.node.crossing) {
      resolve(start, 1, {0, 1, 1, 0});
      resolve(start, -1, {0, 0, 1, 1});
    }
  }

  Rule rule() {
    Rule kept;
    for (Outcome& outcome : outcomes_) {
      for (int k = 0; k <= 2 * max_shift; ++k) {
        const int c = outcome.weight[k];
        for (int i = 0; i < most(c, -c); ++i) outcome.terms.push_back(2 * k + (c < 0));
      }
      if (!outcome.terms.empty()) kept.push_back(std::move(outcome));
    }
    return kept;
  }

 private:
  static constexpr int rests = max_legs, legs = 2 * max_legs, absent = -1;

  // The block of each port, each rest and each leg, with the weight Y^shift (-s)^loops.
  struct Term {
    int block[3 * max_legs], shift = 0, loops = 0;
    Term() {
      for (int& label : block) label = absent;
    }
  };
  struct Pairing {
    int side[max_legs];
  };

  KG_OUTLINE void resolve(Term term, int shift, Pairing pairing) {
    term.shift = shift;
    for (int leg = 0; leg < shape_.node.legs; ++leg)
      term.block[legs + leg] = legs + pairing.side[leg];
    join(term, 0);
  }

  KG_OUTLINE void join(Term term, int leg) {
    if (leg == shape_.node.legs) return finish(term);
    const int port = shape_.node.port_of_leg[leg], mine = term.block[legs + leg];
    if (term.block[port] == absent) {
      const bool hub = shape_.hub >> port & 1;
      term.block[port] = hub ? port : mine;  // a new arc's open end is the leg itself
      if (!hub) return join(term, leg + 1);
    }
    const int theirs = term.block[port];
    term.loops += theirs == mine;
    join(term, leg + 1);
    if (theirs == mine) return;
    for (int& label : term.block) label = label == theirs ? mine : label;
    join(term, leg + 1);
  }

  KG_OUTLINE void finish(const Term& term) {
    const int staying = shape_.stays | ((1 << max_legs) - 1) << rests;
    int members[3 * max_legs] = {}, sign = term.loops % 2 ? -1 : 1;
    for (int i = 0; i < 3 * max_legs; ++i) {
      if (term.block[i] != absent) members[term.block[i]] |= 1 << i;
    }
    Outcome found;
    for (int i = 0; i < 3 * max_legs; ++i) {
      if (term.block[i] == absent) continue;
      const int all = members[term.block[i]], kept = all & staying;
      if (!kept && (all & -all) == 1 << i) sign = -sign;
      if ((kept & -kept) != 1 << i) continue;
      if (kept == 1 << i && !(may_be_alone_ & kept)) return;
      found.block[found.blocks++] = kept;
    }
    add_weight(same_as(found), term.shift, term.loops, sign);
  }

  Outcome& same_as(const Outcome& found) {
    for (Outcome& known : outcomes_) {
      bool same = true;
      for (int i = 0; i < 2 * max_legs; ++i) same &= known.block[i] == found.block[i];
      if (same) return known;
    }
    outcomes_.push_back(found);
    return outcomes_.back();
  }

  KG_OUTLINE static void add_weight(Outcome& outcome, int shift, int power_of_s, int sign) {
    if (!power_of_s) outcome.weight[max_shift + shift] += sign;
    for (int k = -1; k <= 1 && power_of_s; ++k)
      add_weight(outcome, shift + k, power_of_s - 1, sign);
  }

  const Shape& shape_;
  int may_be_alone_ = 0;
  Rule outcomes_;
};

// The rules met so far in one evaluation.
class RuleBook {
 public:
  // Turn to the page of this shape.
  void open(const Shape& shape) {
    shape_ = shape;
    const int code = shape.code();
    for (page_ = 0; page_ < codes_.size(); ++page_) {
      if (codes_[page_] == code) return;
    }
    int situations = 1;
    for (int port = 0; port < max_legs; ++port)
      situations *= shape.was_open >> port & 1 ? companies : 1;
    codes_.push_back(code);
    starts_.push_back(int(index_.size()));
    index_.resize(index_.size() + situations);
  }

  const Rule& operator[](int situation) {
    int& number = index_[starts_[page_] + situation];
    if (!number) {
      rules_.push_back(RuleMaker(shape_, situation).rule());
      number = int(rules_.size());
    }
    return rules_[number - 1];
  }

 private:
  Shape shape_;
  size_t page_ = 0;
  Ints codes_, starts_, index_;
  List<Rule> rules_;
};

}  // namespace kg::engine
