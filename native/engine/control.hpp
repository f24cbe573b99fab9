// What long work answers to: a stop flag, a memory limit, and a seeded source of chance.
#pragma once

#include <stddef.h>

#include <cstdint>

#include "../abi.hpp"
#include "list.hpp"

namespace kg::engine {

// Thrown inside the engine, and returned as a number by its entry points.
enum Status : int64_t { stopped = -1, out_of_memory = -2, too_wide = -3 };

struct Control {
  const int32_t* stop;
  int64_t max_memory;
  int64_t memory = 0;  // bytes now held in the sweep's large buffers

  bool stopping() const { return stop_requested(stop); }
  void check() const {
    if (stopping()) throw stopped;
  }
  void claim(int64_t bytes) {
    if (memory + bytes > max_memory) throw out_of_memory;
    memory += bytes;
  }
};

// SplitMix64. A fixed seed makes every plan reproducible.
class Random {
 public:
  int below(int bound) {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return int(((z >> 32) * uint64_t(bound)) >> 32);
  }

 private:
  uint64_t state_ = 0;
};

template <class T>
T least(T a, T b) {
  return b < a ? b : a;
}
template <class T>
T most(T a, T b) {
  return a < b ? b : a;
}

}  // namespace kg::engine
