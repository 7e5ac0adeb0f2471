// Decodes the blocks that survive in damaged input, and accounts for the rest.
#include <entz/reader.hpp>

#include "frame/faults.hpp"
#include "frame/resync.hpp"

namespace entz {
namespace {

using block_sink = std::function<void(std::uint64_t offset, std::span<const std::byte> data)>;

class rescuer {
 public:
  rescuer(const source& input, const block_sink& write, const decode_options& settings)
      : input_(input),
        write_(write),
        output_limit_(settings.output_limit),
        loader_(settings.memory_limit) {}

  void add(const record_run& run) {
    if (!run.continues) {
      close_frame(run.start);
      base_ = result_.size;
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
    result_.damaged = faulty || !result_.lost.empty();
    return std::move(result_);
  }

 private:
  void add(const record& header, std::uint64_t offset) {
    const std::uint64_t place = base_ + header.at.decoded;
    if (place < result_.size) return;
    lose_up_to(place);
    // A block that the input ends in is part of the unknown amount after it.
    if (header.is_end() || header.length() > input_.size - offset) return;
    require_output(place + header.size, output_limit_);
    byte_view data;
    if (data_fault_in([&] { data = loader_.load(input_, header, offset); }))
      return lose_up_to(place + header.size);
    write_(place, std::as_bytes(data));
    result_.size += data.size();
  }

  void lose_up_to(std::uint64_t end) {
    if (end == result_.size) return;
    require_output(end, output_limit_.value_or(INT64_MAX));
    std::vector<byte_range>& lost = result_.lost;
    if (lost.empty() || lost.back().offset + lost.back().length != result_.size)
      lost.push_back({result_.size, 0});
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
  std::optional<std::uint64_t> output_limit_;
  block_loader loader_;
  recovery result_;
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
  const std::vector<record_run> runs = surviving_runs(input, settings.memory_limit);
  if (runs.empty() && fault) std::rethrow_exception(fault);
  rescuer work(input, write, settings);
  for (const record_run& run : runs) work.add(run);
  return work.finish(fault != nullptr);
}

}  // namespace entz
