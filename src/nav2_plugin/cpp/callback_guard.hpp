// Keeps callbacks from running while their owner is torn down. On Ctrl-C, Nav2 cleans a server up
// from the signal's thread, and the executor may by then have picked a callback to run.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <utility>

namespace hstar {

// Copies guard the same callbacks.
class CallbackGuard {
 public:
  template <typename... Arguments, typename Callback>
  std::function<void(Arguments...)> wrap(Callback callback) const {
    return [state = state_, callback = std::move(callback)](Arguments... arguments) {
      const std::lock_guard lock(state->mutex);
      if (state->is_open) {
        callback(arguments...);
      }
    };
  }

  // Waits for a callback that is running. Any later one does nothing.
  void close() {
    const std::lock_guard lock(state_->mutex);
    state_->is_open = false;
  }

 private:
  struct State {
    std::recursive_mutex mutex;  // a callback that sets a parameter runs another
    bool is_open = true;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace hstar
