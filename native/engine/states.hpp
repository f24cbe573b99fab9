// The states across the cut, and the sparse matrix that takes them past the next node.
//
// Each open wire has a slot. A state is a key with five bits for each slot, which name the lowest
// slot of its block. A set of slots is a key too, with a 1 in the field of each member.
#pragma once

#include "arena.hpp"
#include "rules.hpp"

namespace kg::engine {

using Key = unsigned __int128;
constexpr int field_bits = 5, max_width = 128 / field_bits;

// One step, listed by target so that each target can be summed on its own. Target t adds the terms
// from start[2t] and subtracts those from start[2t + 1]. A term is 16 source + shift + max_shift.
struct Transition {
  explicit Transition(Control& control) : start(control), terms(control) {}

  Arena<uint32_t> start, terms;
  size_t targets = 0;
  int lowest = 0, highest = 0;  // shifts
  uint32_t fan_in = 0;          // the most terms of any target
};

// The shape of each step of a sweep, with the slot of each of its ports.
struct Step {
  Shape shape;
  int slot[max_legs] = {};
};

class StepMaker {
 public:
  explicit StepMaker(const Wiring& wiring)
      : wiring_(wiring), joined_(wiring.wires()), slot_(wiring.wires()) {}

  KG_OUTLINE Step step(int node) {
    Step made;
    Shape& shape = made.shape;
    const Node& at = shape.node = wiring_.nodes[node];
    for (int port = 0; port < at.ports; ++port)
      shape.was_open |= (joined_[at.wire[port]] > 0) << port;
    for (int leg = 0; leg < at.legs; ++leg) ++joined_[at.wire[at.port_of_leg[leg]]];
    for (int port = 0; port < at.ports; ++port) {
      const int wire = at.wire[port], left = wiring_.legs(wire) - joined_[wire];
      shape.hub |= (wire < wiring_.hubs) << port;
      shape.stays |= (left > 0) << port;
      shape.loose |= (left > 1) << port;
      if ((shape.was_open & ~shape.stays) >> port & 1) in_use_ &= ~(1 << slot_[wire]);
    }
    for (int port = 0; port < at.ports; ++port) {
      if ((shape.stays & ~shape.was_open) >> port & 1) {
        const int free = slot_[at.wire[port]] = __builtin_ctz(~in_use_);
        if (free >= max_width) throw too_wide;
        in_use_ |= 1 << free;
      }
      made.slot[port] = slot_[at.wire[port]];
    }
    return made;
  }

 private:
  const Wiring& wiring_;
  Ints joined_, slot_;
  int in_use_ = 0;
};

class States {
 public:
  States(RuleBook& rules, Control& control)
      : rules_(rules),
        control_(control),
        keys_(control),
        fresh_(control),
        table_(control),
        found_(control) {
    keys_.fit(1)[0] = 0;
  }

  void advance(const Step& step, Transition& transition) {
    const Shape& shape = step.shape;
    rules_.open(shape);
    Key element[2 * max_legs] = {}, touched = 0;
    for (int port = 0; port < shape.node.ports; ++port) {
      element[port] = Key(1) << field_bits * step.slot[port];
      if (shape.was_open >> port & 1) touched |= element[port];
    }
    const Key others = open_ & ~touched;
    fresh_count_ = found_count_ = 0;
    rehash(count_);
    for (size_t source = 0; source < count_; ++source) {
      if (source % 4096 == 4095) control_.check();
      const Key key = keys_[source];
      Key moved = touched;
      int situation = 0, leader[max_legs] = {-1, -1, -1, -1};
      for (int port = 0; port < shape.node.ports; ++port) {
        if (!(shape.was_open >> port & 1)) continue;
        leader[port] = int(key >> field_bits * step.slot[port]) & 31;
        int earlier = 0;
        while (leader[earlier] != leader[port]) ++earlier;
        const Key rest = element[max_legs + port] = block_of(key, leader[port], others);
        const int company = !rest                                    ? nothing
                            : (rest & (rest - 1)) || (rest & loose_) ? more
                                                                     : one_end;
        situation = situation * companies + (earlier < port ? shared + earlier : company);
        moved |= rest;
      }
      for (const Outcome& outcome : rules_[situation]) {
        Key target = key & ~(moved * 31);
        for (int i = 0; i < outcome.blocks; ++i) {
          Key block = 0;
          for (int bits = outcome.block[i]; bits; bits &= bits - 1)
            block |= element[__builtin_ctz(bits)];
          target |= block * lowest_slot(block);
        }
        record(uint32_t(source), number_of(target), outcome);
      }
    }
    open_ = others;
    loose_ &= others;
    for (int port = 0; port < shape.node.ports; ++port) {
      if (shape.stays >> port & 1) open_ |= element[port];
      if (shape.loose >> port & 1) loose_ |= element[port];
    }
    keys_.swap(fresh_);
    count_ = fresh_count_;
    sort_by_target(transition);
  }

 private:
  static constexpr size_t max_states = size_t(1) << 28, max_terms = size_t(1) << 31;

  // The slots among `slots` whose field equals `leader`.
  static Key block_of(Key key, int leader, Key slots) {
    const Key differs = key ^ slots * unsigned(leader), low = slots * 15;
    return ~((((differs & low) + low) | differs) >> 4) & slots;
  }

  static unsigned lowest_slot(Key block) {
    const uint64_t low = uint64_t(block);
    return unsigned(low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(uint64_t(block >> 64))) /
           field_bits;
  }

  size_t home(Key key) const {
    const uint64_t mixed =
        (uint64_t(key) + uint64_t(key >> 64) * 0xbf58476d1ce4e5b9) * 0x9e3779b97f4a7c15;
    return ((mixed ^ mixed >> 29) * 0x94d049bb133111eb) >> (64 - table_bits_);
  }

  // The open-addressed table holds each new state's number plus one.
  uint32_t& cell(Key key) const {
    const size_t mask = (size_t(1) << table_bits_) - 1;
    size_t at = home(key);
    while (table_[at] && fresh_[table_[at] - 1] != key) at = (at + 1) & mask;
    return table_[at];
  }

  uint32_t number_of(Key key) {
    if (fresh_count_ == room_) rehash(2 * room_);
    uint32_t& number = cell(key);
    if (!number) {
      fresh_[fresh_count_++] = key;
      number = uint32_t(fresh_count_);
    }
    return number - 1;
  }

  KG_OUTLINE void rehash(size_t expected) {
    if (expected >= max_states / 2) throw too_wide;
    for (table_bits_ = 5; (room_ = size_t(1) << (table_bits_ - 2)) <= expected;) ++table_bits_;
    fresh_.fit(room_, fresh_count_);
    std::memset(table_.fit(4 * room_), 0, 4 * room_ * sizeof(uint32_t));
    for (size_t i = 0; i < fresh_count_; ++i) {
      if (i % 65536 == 65535) control_.check();
      cell(fresh_[i]) = uint32_t(i + 1);
    }
  }

  // Note each monomial as its list (2 target + negative) in the high half, and its term in the low.
  void record(uint32_t source, uint32_t target, const Outcome& outcome) {
    uint64_t* out =
        found_.fit((found_count_ + outcome.terms.size()) | 255, found_count_) + found_count_;
    for (int term : outcome.terms)
      *out++ = uint64_t(2 * target + term % 2) << 32 | (16 * source + term / 2);
    found_count_ += outcome.terms.size();
  }

  void sort_by_target(Transition& transition) {
    if (found_count_ >= max_terms) throw too_wide;
    const size_t lists = 2 * count_;
    uint32_t* start = transition.start.fit(lists + 1);
    uint32_t* terms = transition.terms.fit(found_count_ + 1);
    std::memset(start, 0, (lists + 1) * sizeof(uint32_t));
    int shifts = 0;
    for (size_t i = 0; i < found_count_; ++i) {
      ++start[found_[i] >> 32];
      shifts |= 1 << found_[i] % 16;
    }
    transition.fan_in = 0;
    for (size_t i = 0; i < lists; i += 2)
      transition.fan_in = most(transition.fan_in, start[i] + start[i + 1]);
    for (size_t i = 0; i < lists; ++i) start[i + 1] += start[i];
    for (size_t i = found_count_; i--;) {
      if (i % 65536 == 65535) control_.check();
      terms[--start[found_[i] >> 32]] = uint32_t(found_[i]);
    }
    transition.targets = count_;
    transition.lowest = shifts ? __builtin_ctz(shifts) - max_shift : 0;
    transition.highest = shifts ? 31 - __builtin_clz(shifts) - max_shift : 0;
  }

  RuleBook& rules_;
  Control& control_;
  Arena<Key> keys_, fresh_;
  Arena<uint32_t> table_;
  Arena<uint64_t> found_;
  size_t count_ = 1, fresh_count_ = 0, found_count_ = 0, room_ = 0;
  int table_bits_ = 0;
  Key open_ = 0, loose_ = 0;
};

}  // namespace kg::engine
