// A list that grows without moving, so that a long one never takes twice its memory.
#pragma once

#include <cstddef>
#include <vector>

namespace stencillab::search {

template <class T>
class BlockList {
 public:
  void push_back(const T& item) {
    if (size_ == blocks_.size() * kBlockSize) blocks_.emplace_back().reserve(kBlockSize);
    blocks_.back().push_back(item);
    ++size_;
  }

  const T& operator[](std::size_t at) const { return blocks_[at / kBlockSize][at % kBlockSize]; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  static constexpr std::size_t kBlockSize = std::size_t{1} << 16U;

  std::vector<std::vector<T>> blocks_;
  std::size_t size_ = 0;
};

}  // namespace stencillab::search
