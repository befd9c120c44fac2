// TF, as the bridge asks it.
#pragma once

#include <cstdint>

#include "hstar-bridge/bridge/types.rs.h"
#include "rust/cxx.h"

namespace hstar::bridge {

class Frames {
 public:
  virtual ~Frames() = default;

  // Where `source` was in `target` at `stamp`, in nanoseconds, or last if that is 0. It throws if
  // that is not known.
  virtual Placement lookup(rust::Str target, rust::Str source, int64_t stamp) const = 0;
};

}  // namespace hstar::bridge
