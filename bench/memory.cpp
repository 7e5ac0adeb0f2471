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
#include <utility>

#include "sections.hpp"
#include "support/process.hpp"

namespace entz::bench {
namespace {

constexpr double mebibyte = 0x1p20;

struct footprint {
  double seconds = 0;
  /// In MiB.
  double peak = 0;
};

struct trip {
  footprint encoding, decoding;

  [[nodiscard]] double seconds() const { return encoding.seconds + decoding.seconds; }
  [[nodiscard]] double peak() const { return std::max(encoding.peak, decoding.peak); }
};

double peak_so_far() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss) / mebibyte;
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
double stream(Codec codec, const std::function<view()>& next, const std::function<void(view)>& take,
              bool flushing = false) {
  using clock = std::chrono::steady_clock;
  std::chrono::duration<double> spent{};
  for (bool more = true; more;) {
    const view in = next();
    more = !in.empty();
    auto start = clock::now();
    const auto pause_to_take = [&](view out) {
      spent += clock::now() - start;
      take(out);
      start = clock::now();
    };
    if (!more) codec.finish();
    pump(codec, in, pause_to_take);
    if (more && flushing) {
      codec.flush();
      pump(codec, {}, pause_to_take);
    }
    spent += clock::now() - start;
  }
  return spent.count();
}

trip round_trip(view data, std::size_t copies, const options& settings, bool by_line = false) {
  const test::temp_folder folder;
  const footprint packing = in_child([&] {
    std::ofstream file(folder / "packed", std::ios::binary);
    file.exceptions(std::ios::badbit | std::ios::failbit);
    std::size_t given = 0;
    view rest;
    const auto next = [&] {
      if (rest.empty() && given++ < copies) rest = data;
      return by_line && !rest.empty() ? take_line(rest) : std::exchange(rest, {});
    };
    const auto take = [&](view out) {
      file.write(reinterpret_cast<const char*>(out.data()), std::ssize(out));
    };
    return stream(encoder(settings), next, take, by_line);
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
  return {packing, unpacking};
}

void judge_growth(const std::string& name, const trip& once, const trip& tenfold, report& out) {
  constexpr double page_noise = 1;
  out.about(name, "itself", "ten times the input");
  out.at_most("time", tenfold.seconds() / once.seconds(), 10 * (1 + timing_noise));
  out.at_most("more memory", std::max(0.0, tenfold.peak() - once.peak()), page_noise, " MiB");
}

/// Noise has no repeats, so all of it is kept, and the window turns over several times.
trip fill_window(const plan& wanted, report& out) {
  const std::size_t window = std::max<std::size_t>(2 * wanted.limit, 1 << 20);
  const test::bytes data = test::noise(4 * window);
  const trip with = round_trip(data, 1, {.long_window = window});
  const trip without = round_trip(data, 1, {});
  out.about("entz-3 --long", "its window", "four windows of " + amount(window));
  out.at_most("memory beyond level 3's",
              std::max(with.encoding.peak - without.encoding.peak,
                       with.decoding.peak - without.decoding.peak) *
                  mebibyte / static_cast<double>(window),
              1.25);
  return with;
}

}  // namespace

void measure_memory(const plan& wanted, report& out) {
  const std::map<std::string, double> caps = {{"entz-1", 16},  {"arith-0", 16}, {"arith-1", 16},
                                              {"entz-3", 64},  {"entz-6", 128}, {"entz-7", 128},
                                              {"entz-9", 512}, {"entz-e", 512}};
  const input_list files = wanted.ordinary();
  if (files.empty()) return;
  const test::bytes plenty = blend(files, wanted.limit);
  // For `mixing`: enough data to reach all of a model's tables, and then noise, which passes
  // quickly, to fill the largest block.
  const test::bytes padded =
      test::join({blend(files, wanted.limit / 32), test::noise(wanted.limit)});
  table rows{{"Coder", "Encoding", "Decoding"}};
  const auto add = [&](const std::string& name, const trip& cost) {
    rows.push_back({name, fixed(cost.encoding.peak, 1), fixed(cost.decoding.peak, 1)});
  };
  for (const entz_setting& each : entz_settings()) {
    if (!wanted.wants(each.name)) continue;
    show_progress("memory of " + each.name);
    const bool mixes = each.settings.level >= 7 && each.settings.method == method::automatic;
    const trip cost = round_trip(mixes ? padded : plenty, 1, each.settings);
    add(each.name, cost);
    out.about(each.name, "", "a stream");
    if (caps.contains(each.name)) out.at_most("memory", cost.peak(), caps.at(each.name), " MiB");
    if (each.name == "entz-e") out.at_most("memory, decoding", cost.decoding.peak, 96, " MiB");
    if (each.name == "entz-1" || each.name == "entz-3")
      judge_growth(each.name, cost, round_trip(plenty, 10, each.settings), out);
  }
  if (wanted.wants("entz-3")) {
    add("entz-3 --long", fill_window(wanted, out));
    const trip lines = round_trip(test::text(wanted.limit / 2), 1, {}, true);
    add("entz-3, flushed lines", lines);
    out.about("entz-3", "", "flushed lines");
    out.at_most("memory", lines.peak(), 8, " MiB");
  }
  out.add("Peak memory of a stream, in MiB", rows);
}

}  // namespace entz::bench
