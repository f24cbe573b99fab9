// The entry points of the voxel unit.
#pragma once

#include "../abi.hpp"
#include "thinning.hpp"

// Thins `image`, of 0s and 1s with an empty outer layer, in place. `voxels` lists the `count`
// positions of its 1s in rising order, and `scratch` is as long. Returns 1 if it was stopped.
KG_API int64_t kg_thin(uint8_t* image, int64_t rows, int64_t columns, int32_t* voxels,
                       int32_t* scratch, int64_t count, const int32_t* stop) {
  return !kg::volume::thin({image, rows * columns, columns}, voxels, scratch, count, stop);
}
