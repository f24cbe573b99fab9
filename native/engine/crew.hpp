// Share a loop among threads. Every item writes its own output, so their number changes no result.
#pragma once

#include <pthread.h>

#include "control.hpp"

namespace kg::engine {

// Starts `threads - 1` helpers on `work(thread, from, to)`. The caller may do something else, and
// then joins in by calling `finish`.
template <class Work>
class Crew {
 public:
  Crew(int threads, size_t items, size_t batch, const Control& control, Work& work)
      : items_(items), batch_(batch), control_(control), work_(work) {
    helpers_.resize(threads - 1);
    // If the system refuses a thread, the others do its share.
    while (started_ < threads - 1 && !pthread_create(&helpers_[started_], nullptr, help, this))
      ++started_;
  }
  Crew(const Crew&) = delete;

  ~Crew() {
    __atomic_store_n(&next_, items_, __ATOMIC_RELAXED);
    join();
  }

  void finish() {
    take_batches(0);
    join();
    control_.check();
  }

 private:
  static void* help(void* self) {
    Crew& crew = *static_cast<Crew*>(self);
    crew.take_batches(__atomic_add_fetch(&crew.named_, 1, __ATOMIC_RELAXED));
    return nullptr;
  }

  void take_batches(int thread) {
    while (!control_.stopping()) {
      const size_t from = __atomic_fetch_add(&next_, batch_, __ATOMIC_RELAXED);
      if (from >= items_) return;
      work_(thread, from, least(from + batch_, items_));
    }
  }

  void join() {
    while (started_) pthread_join(helpers_[--started_], nullptr);
  }

  const size_t items_, batch_;
  const Control& control_;
  Work& work_;
  List<pthread_t> helpers_;
  size_t next_ = 0;
  int started_ = 0, named_ = 0;
};

}  // namespace kg::engine
