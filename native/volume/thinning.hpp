// The thinning of Lee, Kashyap and Chu (1994), over a list of the voxels that are left.
//
// It peels in the same order as scikit-image, which scans the whole array for each layer, so the
// two give the same skeleton and either may run.
#pragma once

#include "../abi.hpp"

namespace kg::volume {

// A 3 by 3 by 3 neighbourhood without its centre: bit 9x + 3y + z.
using Block = uint32_t;

// The layers of a block that are lowest and highest along each axis.
constexpr Block kLowX = 0x1FF, kLowY = 0x1C0E07, kLowZ = 0x1249249;
constexpr Block kHighX = kLowX << 18, kHighY = kLowY << 6, kHighZ = kLowZ << 2;
constexpr Block kCentre = 1 << 13;

struct Image {
  uint8_t* data;
  int64_t plane, row;

  Block around(int64_t voxel) const {
    Block block = 0;
    for (int x = 0; x < 3; ++x)
      for (int y = 0; y < 3; ++y) {
        const uint8_t* at = data + voxel + (x - 1) * plane + (y - 1) * row;
        block |= Block(at[-1] | at[0] << 1 | at[1] << 2) << (9 * x + 3 * y);
      }
    return block & ~kCentre;
  }
};

// Whether the neighbours hang together without the centre.
inline bool connected(Block block) {
  for (Block reached = block & -block, before = 0; reached != block; reached &= block) {
    if (reached == before) return false;
    before = reached;
    reached |= (reached & ~kHighZ) << 1 | (reached & ~kLowZ) >> 1;
    reached |= (reached & ~kHighY) << 3 | (reached & ~kLowY) >> 3;
    reached |= reached << 9 | reached >> 9;
  }
  return true;
}

// Removing a cube keeps the Euler number if the part of its surface that it shares has number 1.
inline bool keeps_euler_number(Block block) {
  // Bit 9x + 3y + z now stands for a corner, edge or face. A shared cell shares its own boundary.
  block |= (block & kLowZ << 1) << 1 | (block & kLowZ << 1) >> 1;
  block |= (block & kLowY << 3) << 3 | (block & kLowY << 3) >> 3;
  block |= (block & kLowX << 9) << 9 | (block & kLowX << 9) >> 9;
  constexpr Block corners_and_faces = 0x5555555;
  return __builtin_popcount(block & corners_and_faces) -
             __builtin_popcount(block & ~corners_and_faces) ==
         1;
}

// Removes what can go of the layer that faces one way, and returns how many voxels are left.
inline int64_t peel(Image image, int64_t outward, int32_t* voxels, int32_t* chosen, int64_t count) {
  int64_t candidates = 0, left = 0;
  for (int64_t i = 0; i < count; ++i) {
    if (image.data[voxels[i] + outward]) continue;
    const Block block = image.around(voxels[i]);
    const bool is_end = !(block & (block - 1));
    if (!is_end && keeps_euler_number(block) && connected(block)) chosen[candidates++] = voxels[i];
  }
  // Each removal changes the neighbourhoods of the later ones.
  for (int64_t i = 0; i < candidates; ++i)
    if (connected(image.around(chosen[i]))) image.data[chosen[i]] = 0;
  for (int64_t i = 0; i < count; ++i)
    if (image.data[voxels[i]]) voxels[left++] = voxels[i];
  return left;
}

inline bool thin(Image image, int32_t* voxels, int32_t* scratch, int64_t count,
                 const int32_t* stop) {
  const int64_t ways[] = {-image.row, image.row, 1, -1, image.plane, -image.plane};
  for (int64_t before = -1; count != before;) {
    before = count;
    for (int64_t outward : ways) {
      if (stop_requested(stop)) return false;
      count = peel(image, outward, voxels, scratch, count);
    }
  }
  return true;
}

}  // namespace kg::volume
