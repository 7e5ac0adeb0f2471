// Decodes the blocks that survive in damaged input, and accounts for the rest.
#include <entz/reader.hpp>

#include "api/options.hpp"
#include "frame/faults.hpp"
#include "frame/live/part_walk.hpp"
#include "frame/loader.hpp"
#include "frame/resync.hpp"

namespace entz {
namespace {

using block_sink = std::function<void(std::uint64_t offset, std::span<const std::byte> data)>;

class rescuer {
 public:
  rescuer(const source& input, const block_sink& write, const decode_options& settings)
      : input_(input), write_(write), settings_(settings), loader_(input, settings.memory_limit) {}

  void add(const record_run& run) {
    if (!run.continues) {
      close_frame(run.start);
      base_ = result_.size;
      window_.clear();
      last_.reset();
    }
    for (position next = run.first; next.frame <= run.last.at.frame;) {
      const record header = read_header(input_, run.offset_of(next));
      add(header, run.offset_of(next));
      next = header.after();
    }
    ended_ = run.last.is_end();
    end_ = run.end();
  }

  recovery finish(bool faulty) {
    close_frame(static_cast<std::int64_t>(input_.size));
    result_.damaged = faulty || faulty_ || !result_.lost.empty();
    return std::move(result_);
  }

 private:
  void add(const record& header, std::uint64_t offset) {
    const std::uint64_t place = base_ + header.at.decoded;
    if (place < result_.size) return;
    // The search for runs cannot see the links on either side of a block of parts.
    if (last_ && (header.has_parts() || last_->has_parts()) && clashes(header.at, last_->after()))
      return;
    lose_up_to(place);
    last_ = header;
    // A block that the input ends in is part of the unknown amount after it.
    if (header.is_end() || header.length() > input_.size - offset) return;
    if (!header.has_parts()) require_output(place + header.size, settings_.output_limit);
    loader_.admit(header, offset, window_.held(), store_);
    if (header.has_parts()) return add_parts(header, offset);
    if (header.has_repeats()) {
      add_repeats(header, offset);
    } else {
      byte_view data;
      attempt([&] { data = loader_.load(header, offset, store_); });
      give(data);
    }
    lose_up_to(place + header.size);
  }

  /// Each part stands on those before it, so they are good up to the first that fails.
  void add_parts(const record& opener, std::uint64_t offset) {
    byte_view data;
    last_.reset();
    attempt([&] { last_ = live::decode_parts(input_, opener, offset, store_, data); });
    require_output(result_.size + data.size(), settings_.output_limit);
    give(data);
  }

  /// A run needs only the list and the block that kept its bytes.
  void add_repeats(const record& header, std::uint64_t offset) {
    repeats::run_list list;
    if (!attempt([&] { list = loader_.load_list(header, offset); })) return;
    std::vector<repeats::kept_pointer> sources(1);
    attempt([&] { sources[0] = loader_.load_kept(list.kept, offset); });
    for (const repeats::block_name& name : list.sources) {
      sources.push_back(window_.find(name));
      faulty_ = faulty_ || !sources.back();
    }
    for (std::size_t index = 0; index < list.runs.size(); ++index) {
      const repeats::kept_pointer& from = sources[list.runs[index].source];
      if (from && list.fits(index, from->bytes.size())) {
        give(from->bytes.subspan(list.runs[index].offset, list.size_of(index)));
      } else {
        lose_up_to(result_.size + list.size_of(index));
      }
    }
    if (sources[0]) window_.add(sources[0], header.kept.window);
  }

  bool attempt(const std::function<void()>& action) {
    const bool failed = data_fault_in(action) != nullptr;
    faulty_ = faulty_ || failed;
    return !failed;
  }

  void give(byte_view data) {
    if (data.empty()) return;
    write_(result_.size, std::as_bytes(data));
    result_.size += data.size();
  }

  void lose_up_to(std::uint64_t end) {
    if (end == result_.size) return;
    require_output(end, settings_.output_limit.value_or(INT64_MAX));
    std::vector<byte_range>& lost = result_.lost;
    if (lost.empty() || lost.back().offset + lost.back().length != result_.size)
      lost.push_back({result_.size, 0});
    require_memory("a list of the lost ranges", 3 * sizeof lost[0] * lost.size(),
                   settings_.memory_limit);
    lost.back().length = end - lost.back().offset;
    result_.size = end;
  }

  /// Bytes between two frames may once have been whole frames.
  void close_frame(std::int64_t next_start) {
    if (ended_ && static_cast<std::int64_t>(skip_zeros(input_, end_)) >= next_start) return;
    if (result_.open_ends.empty() || result_.open_ends.back() != result_.size)
      result_.open_ends.push_back(result_.size);
  }

  const source& input_;
  const block_sink& write_;
  decode_options settings_;
  block_loader loader_;
  buffer store_;
  repeats::window window_;
  recovery result_;
  bool faulty_ = false;
  /// The frame's latest whole header.
  std::optional<record> last_;
  /// The decoded offset of the current frame.
  std::uint64_t base_ = 0;
  /// Whether the last run ended its frame, and where it stopped.
  bool ended_ = true;
  std::uint64_t end_ = 0;
};

}  // namespace

recovery recover(const source& input, const block_sink& write, const decode_options& settings) {
  const std::exception_ptr fault =
      data_fault_in([&] { list_frames(input, [](const frame_info&) {}); });
  const std::vector<record_run> runs = surviving_runs(input, known(settings).memory_limit);
  if (runs.empty() && fault) std::rethrow_exception(fault);
  rescuer work(input, write, settings);
  for (const record_run& run : runs) work.add(run);
  return work.finish(fault != nullptr);
}

}  // namespace entz
