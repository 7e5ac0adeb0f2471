// Peak memory of the streaming codec, and how it and the time grow with the input. Each side runs
// in a child process, since a process's peak never falls.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <entz/codec.hpp>

#include <chrono>
#include <cstring>
#include <fstream>
#include <iostream>

#include "measure.hpp"
#include "support/process.hpp"

namespace entz::bench {
namespace {

double peak_so_far() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

/// `work` returns its seconds.
footprint in_child(const std::function<double()>& work) {
  int ends[2];
  if (pipe(ends) != 0) throw std::runtime_error("cannot make a pipe");
  footprint found;
  const pid_t child = fork();
  if (child == 0) {
    try {
      const double before = peak_so_far();
      found.seconds = work();
      found.peak = peak_so_far() - before;
      _exit(write(ends[1], &found, sizeof found) < 0 ? 1 : 0);
    } catch (const std::exception& failure) {
      std::cerr << failure.what() << '\n';
      _exit(1);
    }
  }
  close(ends[1]);
  const bool complete = read(ends[0], &found, sizeof found) == sizeof found;
  close(ends[0]);
  if (child > 0) waitpid(child, nullptr, 0);
  if (!complete) throw std::runtime_error("the process that measures memory failed");
  return found;
}

/// Returns the seconds spent in the codec, leaving out those in `next` and `take`.
template <class Codec>
double stream(Codec codec, const std::function<view()>& next,
              const std::function<void(view)>& take) {
  using clock = std::chrono::steady_clock;
  std::chrono::duration<double> spent{};
  for (bool more = true; more;) {
    const view in = next();
    more = !in.empty();
    auto start = clock::now();
    if (!more) codec.finish();
    pump(codec, in, [&](view out) {
      spent += clock::now() - start;
      take(out);
      start = clock::now();
    });
    spent += clock::now() - start;
  }
  return spent.count();
}

footprint round_trip(view data, std::size_t copies, const options& settings) {
  const test::temp_folder folder;
  const footprint packing = in_child([&] {
    std::ofstream file(folder / "packed", std::ios::binary);
    file.exceptions(std::ios::badbit | std::ios::failbit);
    std::size_t given = 0;
    return stream(
        encoder(settings), [&] { return given++ < copies ? data : view(); },
        [&](view out) { file.write(reinterpret_cast<const char*>(out.data()), std::ssize(out)); });
  });
  const footprint unpacking = in_child([&] {
    std::ifstream file(folder / "packed", std::ios::binary);
    std::vector<char> piece(piece_size);
    std::size_t position = 0;
    bool same = true;
    const auto next = [&] {
      const auto size = file.read(piece.data(), std::ssize(piece)).gcount();
      return std::as_bytes(std::span(piece.data(), static_cast<std::size_t>(size)));
    };
    const double seconds = stream(decoder(), next, [&](view out) {
      while (!out.empty()) {
        const view expected = data.subspan(position % data.size());
        const std::size_t size = std::min(out.size(), expected.size());
        same = same && std::memcmp(out.data(), expected.data(), size) == 0;
        out = out.subspan(size);
        position += size;
      }
    });
    if (!same || position != copies * data.size())
      throw std::runtime_error("the round trip failed");
    return seconds;
  });
  return {packing.seconds + unpacking.seconds, std::max(packing.peak, unpacking.peak)};
}

}  // namespace

void measure_memory(const plan& wanted, findings& found) {
  const test::bytes plenty = blend(wanted.inputs, (32 << 20) / wanted.inputs.size());
  // For the slow coders: enough data to reach all of a model's tables, and then noise, which passes
  // quickly, to fill the largest block.
  const test::bytes padded =
      test::join({blend(wanted.inputs, (1 << 20) / wanted.inputs.size()), test::noise(32 << 20)});
  for (const auto& [name, settings] : entz_settings()) {
    if (!wanted.chosen.contains(name)) continue;
    const bool slow = settings.level >= 7;
    found.once[name] = round_trip(slow ? padded : plenty, 1, settings);
    if (name == "entz-1" || name == "entz-3")
      found.tenfold[name] = round_trip(plenty, 10, settings);
  }
}

}  // namespace entz::bench
