// 7-Zip catches SIGINT and SIGTERM, and tells a coder through its progress object. But in a chain
// only one coder gets that object, and 7-Zip waits for the others however long they take.
#pragma once

namespace entz::sevenzip {

/// While one exists, the two signals are noted on their way to the host's handlers. A signal that
/// the host does not handle is left alone.
class interrupt_watch {
 public:
  interrupt_watch();
  interrupt_watch(const interrupt_watch&) = delete;
  interrupt_watch& operator=(const interrupt_watch&) = delete;
  ~interrupt_watch();

  /// Whether either has arrived since this was made.
  [[nodiscard]] bool fired() const;

 private:
  unsigned count_at_start_;
};

}  // namespace entz::sevenzip
