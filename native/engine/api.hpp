// The engine's entry points. A job is planned, described, run, read and freed, in that order.
#pragma once

#include <new>

#include "plan.hpp"

namespace kg::engine {

struct Job {
  Job(Map map, double patience, int64_t max_memory, const int32_t* stop)
      : control{stop, max_memory}, plan(std::move(map), patience, control) {}

  Control control;
  Plan plan;
  List<int64_t> matrices;

  double bytes() const {
    double largest = 0, degrees = 0;
    for (const Piece& piece : plan.pieces) {
      largest = most(largest, piece.schedule.bytes);
      degrees += piece.schedule.lanes;
    }
    return largest + 16 * degrees;
  }

  // `progress` rises from 0 to 1.
  void run(int threads, double* progress) {
    double total = 0, done = 0;
    auto cost = [](const Piece& piece, int step) {
      return state_counts(piece.wiring.planar)(piece.order.cuts[step]) *
             piece.wiring.growth.seconds_per_state(least(step, 500));
    };
    for (const Piece& piece : plan.pieces) {
      for (int step = 0; step < piece.wiring.size(); ++step) total += cost(piece, step);
    }
    Sweeper sweeper(threads, control);
    for (const Piece& piece : plan.pieces) {
      const int* end = piece.schedule.ends.data();
      sweeper.run(piece.wiring, piece.order.nodes, piece.wiring.size(), [&](int step) {
        double share = (done += cost(piece, step)) / total;
        __atomic_store(progress, &share, __ATOMIC_RELAXED);
        if (step != *end) return false;
        sweeper.table().write(matrices);
        return ++end, true;
      });
    }
  }
};

}  // namespace kg::engine

// Node i has the darts from first[i] up to first[i + 1], and the crossings come first. `stop` must
// outlive the job. Returns null if planning was stopped or ran out of memory.
KG_API void* kg_plan(const int32_t* first, int64_t nodes, int64_t crossings, const int32_t* mate,
                     int64_t planar, double patience, int64_t max_memory, const int32_t* stop) {
  using namespace kg::engine;
  try {
    Map map;
    map.planar = planar;
    for (int node = 0; node < nodes; ++node) {
      map.add(node < crossings ? crossing : vertex, first[node + 1] - first[node]);
    }
    for (int dart = 0; dart < map.darts(); ++dart) map.mate[dart] = mate[dart];
    return new Job(std::move(map), patience, max_memory, stop);
  } catch (...) {
    return nullptr;
  }
}

// Writes: width, seconds, bytes, crossings, pieces, matrices; and the four numbers of the Factor.
KG_API void kg_describe(void* handle, double* out) {
  using namespace kg::engine;
  const Job& job = *static_cast<Job*>(handle);
  for (int i = 0; i < 6; ++i) out[i] = 0;
  for (const Piece& piece : job.plan.pieces) {
    out[0] = most(out[0], double(piece.width()));
    out[1] += piece.schedule.seconds;
    out[3] += piece.map.crossings;
    out[4] += 1;
    out[5] += piece.schedule.ends.size();
  }
  out[2] = job.bytes();
  const Factor& factor = job.plan.factor;
  out[6] = factor.sign, out[7] = factor.shift, out[8] = factor.circles, out[9] = factor.thetas;
}

// Returns a negative Status, or the number of words in the matrices (see Table::write). The raw
// value is the plan's factor times the product of the matrices.
KG_API int64_t kg_run(void* handle, int64_t threads, double* progress) {
  using namespace kg::engine;
  Job& job = *static_cast<Job*>(handle);
  try {
    job.plan.polish();
    job.run(int(threads), progress);
    return int64_t(job.matrices.size());
  } catch (Status status) {
    return status;
  } catch (...) {
    return out_of_memory;
  }
}

KG_API void kg_read(void* handle, uint8_t* out) {
  const auto& words = static_cast<kg::engine::Job*>(handle)->matrices;
  if (!words.empty()) std::memcpy(out, words.data(), words.size() * sizeof(int64_t));
}

KG_API void kg_free(void* handle) { delete static_cast<kg::engine::Job*>(handle); }
