// Run the sweep of one piece along its order.
#pragma once

#include "lanes.hpp"

namespace kg::engine {

// Holds the buffers and rules that the pieces of one evaluation share.
class Sweeper {
 public:
  Sweeper(int threads, Control& control)
      : control_(control), table_(threads, control), even_(control), odd_(control) {}

  const Table& table() const { return table_; }

  // Take the first `steps` nodes. `after(i)` is called when node i is done, and says whether to
  // start a new transfer matrix there.
  template <class After>
  void run(const Wiring& wiring, const Ints& order, int steps, After after) {
    StepMaker maker(wiring);
    States states(rules_, control_);
    states.advance(maker.step(order[0]), even_);
    table_.reset(1);
    for (int i = 0; i < steps; ++i) {
      const bool last = i + 1 == steps;
      const Step next = last ? Step() : maker.step(order[i + 1]);
      // The next step's states do not depend on any coefficient, so they are found meanwhile.
      table_.apply(i % 2 ? odd_ : even_, next.shape.spread(), [&] {
        if (!last) states.advance(next, i % 2 ? even_ : odd_);
      });
      if (after(i)) table_.reset(table_.states());
    }
  }

 private:
  Control& control_;
  RuleBook rules_;
  Table table_;
  Transition even_, odd_;
};

}  // namespace kg::engine
