// A large buffer that is reused from step to step, and counted against the memory limit.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <utility>

#include "control.hpp"

namespace kg::engine {

template <class T>
class Arena {
 public:
  explicit Arena(Control& control) : control_(control) {}
  Arena(const Arena&) = delete;
  ~Arena() {
    std::free(data_);
    control_.memory -= used_;
  }

  T* data() const { return data_; }
  T& operator[](size_t i) const { return data_[i]; }

  // Make room for `count` items. Only the first `keep` of those present survive.
  T* fit(size_t count, size_t keep = 0) {
    if (count * sizeof(T) > used_) grow(count * sizeof(T), keep * sizeof(T));
    return data_;
  }

  void swap(Arena& other) {
    std::swap(data_, other.data_);
    std::swap(used_, other.used_);
    std::swap(reserved_, other.reserved_);
  }

 private:
  static constexpr size_t huge_page = 2 << 20;

  KG_OUTLINE void grow(size_t bytes, size_t keep) {
    control_.claim(int64_t(bytes - used_));
    used_ = bytes;
    if (bytes <= reserved_) return;
    // Pages cost nothing until they are touched, and a move would have to touch them all anew.
    size_t spare = least(3 * bytes + 2048, size_t(control_.max_memory - control_.memory) / 2);
#ifdef __SANITIZE_ADDRESS__
    spare = 0;  // so that a read past the end is caught
#endif
    const size_t alignment = bytes >= huge_page / 2 ? huge_page : 64;
    void* fresh = nullptr;
    if (!keep) std::free(std::exchange(data_, nullptr));
    if (posix_memalign(&fresh, alignment, bytes + spare)) throw out_of_memory;
    reserved_ = bytes + spare;
#ifdef MADV_HUGEPAGE
    if (alignment == huge_page) madvise(fresh, reserved_ & ~(huge_page - 1), MADV_HUGEPAGE);
#endif
    if (keep) std::memcpy(fresh, data_, keep);
    std::free(std::exchange(data_, static_cast<T*>(fresh)));
  }

  Control& control_;
  T* data_ = nullptr;
  size_t used_ = 0, reserved_ = 0;
};

}  // namespace kg::engine
