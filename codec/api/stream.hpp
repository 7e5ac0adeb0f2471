// What the encoder and the decoder share: bytes at the public boundary, and errors that stick.
#pragma once

#include <exception>

#include "base/bytes.hpp"

namespace entz {

inline byte_view as_numbers(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

inline byte_span as_writable_numbers(std::span<std::byte> bytes) {
  return {reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size()};
}

/// Keeps a machine from being driven on after it has thrown.
template <class Machine>
class guarded {
 public:
  template <class Options>
  explicit guarded(const Options& settings) : machine_(settings) {}

  template <class Member, class... Arguments>
  auto call(Member member, Arguments... arguments) {
    if (failure_) std::rethrow_exception(failure_);
    try {
      return (machine_.*member)(arguments...);
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
  }

  void reset() {
    machine_.reset();
    failure_ = nullptr;
  }

  [[nodiscard]] const Machine& machine() const { return machine_; }

 private:
  Machine machine_;
  std::exception_ptr failure_;
};

/// Drives a machine over all of `in`, and passes each run of output to `take`.
template <class Machine, class Take>
void run_whole(Machine& machine, byte_view in, Take take) {
  const auto drain = [&] {
    for (byte_view run = machine.read(); !run.empty(); run = machine.read()) take(run);
  };
  for (; !in.empty(); drain()) in = in.subspan(machine.write(in));
  machine.finish();
  drain();
}

}  // namespace entz
