// Passes Nav2's cancelling on to a plan.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "hstar-bridge/bridge/lib.rs.h"

namespace hstar {

// Nav2 has to be asked whether a goal is cancelled, so another thread asks while this one plans.
// That thread is never waited for: waking it would take as long as most plans do.
class CancelWatch {
 public:
  explicit CancelWatch(std::function<bool()> is_cancelled) {
    shared_->is_cancelled = std::move(is_cancelled);
    if (shared_->poll()) {
      std::thread([shared = shared_] {
        do {
          std::this_thread::sleep_for(kPeriod);
        } while (shared->poll());
      }).detach();
    }
  }

  ~CancelWatch() {
    const std::lock_guard lock(shared_->mutex);
    shared_->is_cancelled = nullptr;
  }

  CancelWatch(const CancelWatch&) = delete;
  CancelWatch& operator=(const CancelWatch&) = delete;

  const bridge::Cancel& cancel() const { return *shared_->cancel; }

 private:
  static constexpr std::chrono::milliseconds kPeriod{10};

  struct Shared {
    // Returns whether there is still someone to ask.
    bool poll() {
      const std::lock_guard lock(mutex);
      if (is_cancelled && is_cancelled()) {
        cancel->request();
      }
      return static_cast<bool>(is_cancelled);
    }

    std::mutex mutex;
    std::function<bool()> is_cancelled;
    rust::Box<bridge::Cancel> cancel = bridge::new_cancel();
  };

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

}  // namespace hstar
