// Prints a table row or a JSON object for each file, and with -v for each frame too.
#include "list.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>

#include "common/values.hpp"
#include "report.hpp"
#include "text.hpp"

namespace entz::program {
namespace {

/// As --long takes it, in the largest unit that is exact.
std::string window_text(std::uint64_t size) {
  std::string unit;
  for (const char larger : {'K', 'M', 'G'}) {
    if (size % 1024 != 0) break;
    size /= 1024;
    unit = larger;
  }
  return std::to_string(size) + unit;
}

/// The window shares this column, so that scripts find the others where they expect them.
std::string method_list(const frame_tally& tally) {
  std::string names;
  const auto add = [&](std::string_view name) { names.append(names.empty() ? "" : ",") += name; };
  for (const method used : tally.sum.methods) add(common::name_of(used));
  if (tally.long_window != 0) add("long=" + window_text(tally.long_window));
  return names.empty() ? "-" : names;
}

void print_heading() {
  std::printf("%6s %8s %14s %14s %6s  %-15s %s\n", "frames", "blocks", "compressed", "uncompressed",
              "ratio", "methods", "name");
}

void print_row(const frame_tally& tally, const std::string& name) {
  const frame_info& sum = tally.sum;
  std::printf("%6" PRIu64 " %8" PRIu64 " %14" PRIu64 " %14" PRIu64 " %6s  %-15s %s\n", tally.frames,
              sum.blocks, sum.compressed_size, sum.decoded_size,
              ratio_text(sum.compressed_size, sum.decoded_size).c_str(), method_list(tally).c_str(),
              escaped(name).c_str());
}

json_object& add_figures(json_object& object, const frame_info& sum) {
  json_list methods;
  for (const method used : sum.methods) methods.add(json_string(common::name_of(used)));
  return object.add("blocks", sum.blocks)
      .add("compressed_bytes", sum.compressed_size)
      .add("bytes", sum.decoded_size)
      .add("ratio", ratio(sum.compressed_size, sum.decoded_size))
      .add("methods", methods.text());
}

void print_json(const frame_tally& file, const std::vector<frame_info>& frames,
                const std::string& name) {
  json_list each;
  for (const frame_info& frame : frames) {
    json_object figures;
    each.add(add_figures(figures, frame).text());
  }
  json_object whole;
  add_figures(whole.add("file", json_string(name)).add("frames", file.frames), file.sum);
  whole.add("long_window", file.long_window);
  if (!frames.empty()) whole.add("frame_list", each.text());
  std::puts(whole.text().c_str());
}

}  // namespace

void frame_tally::add(const frame_tally& more) {
  frames += more.frames;
  long_window = std::max(long_window, more.long_window);
  sum.blocks += more.sum.blocks;
  sum.compressed_size += more.sum.compressed_size;
  sum.decoded_size += more.sum.decoded_size;
  for (const method used : more.sum.methods) {
    const auto place = std::lower_bound(sum.methods.begin(), sum.methods.end(), used);
    if (place == sum.methods.end() || *place != used) sum.methods.insert(place, used);
  }
}

void listing::add(const operand& path) {
  input in(path);
  if (!args_.force) in.refuse_terminal();
  const source data = in.random_access();
  frame_tally file;
  std::vector<frame_info> frames;
  list_frames(data, [&](const frame_info& frame) {
    file.add({1, frame});
    if (args_.verbose) frames.push_back(frame);
  });
  file.long_window = long_window(data);
  // Padding takes room too.
  file.sum.compressed_size = data.size;

  if (args_.json) return print_json(file, frames, in.name());
  if (files_++ == 0 && !args_.quiet) print_heading();
  print_row(file, in.name());
  for (std::size_t i = 0; i < frames.size(); ++i) {
    print_row({1, frames[i]}, "  frame " + std::to_string(i + 1));
  }
  total_.add(file);
}

void listing::print_total() const {
  if (files_ > 1 && !args_.quiet) print_row(total_, "(total)");
}

}  // namespace entz::program
