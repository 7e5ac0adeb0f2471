// Targets that read a scripted file: as a stream, by ranges, and to recover it.
#include "fuzz/targets/forge.hpp"
#include "reference/agreement.hpp"
#include "reference/generator/frames.hpp"

namespace entz::fuzz {
namespace {

/// Above any honest file, so only a forged size meets it.
constexpr std::uint64_t output_limit = 1 << 20;
constexpr decode_options limits = {.memory_limit = 16 << 20, .output_limit = output_limit};

outcome stream_whole(const bytes& file) {
  return outcome_of([&](bytes& out) {
    decoder stream(limits);
    test::feed_all(stream, file, out);
  });
}

/// A size of 0 stands for what the decoder wants.
outcome stream_in_pieces(const bytes& file, const bytes& sizes, unsigned threads) {
  return outcome_of([&](bytes& out) {
    decode_options settings = limits;
    settings.threads = threads;
    decoder stream(settings);
    for (std::size_t done = 0, turn = 0; done < file.size(); ++turn) {
      require(stream.wanted() > 0, "the decoder always wants a byte");
      const std::size_t size = std::to_integer<std::size_t>(sizes[turn % sizes.size()]);
      const std::size_t piece = size == 0 ? stream.wanted() : size + turn / 16;
      const std::size_t taken = stream.write(test::slice(file, done, piece));
      const std::size_t before = out.size();
      test::drain(stream, out);
      require(taken > 0 || out.size() > before, "each turn takes input or gives output");
      done += taken;
    }
    test::feed_all(stream, {}, out);
  });
}

void check_frame(script in) {
  const unsigned threads = in.below(16) == 1 ? 2 : 1;
  const bytes sizes = test::join({in.take(3), bytes(1, std::byte{1})});
  const scripted_file made = build_file(in);
  const outcome whole = stream_whole(made.file);
  require(stream_in_pieces(made.file, sizes, threads) == whole,
          "pieces and threads change neither the data nor the error");
  if (made.honest) {
    require(test::is_prefix(whole.data, made.data), "only the true data is given");
    require(made.file.empty() || made.file != made.sound || whole == outcome{made.data, {}, {}},
            "a sound file decodes");
  }
  if (whole.code == errc::over_limit) return;

  const outcome at_once = outcome_of([&](bytes& out) { out = decompress(made.file, limits); });
  require(whole.code ? at_once.message == whole.message || at_once.code == errc::over_limit
                     : at_once == whole,
          "one call gives what the stream does");
  const outcome in_place = outcome_of([&](bytes& out) {
    out.resize(whole.data.size());
    decompress(made.file, out, limits);
  });
  require(in_place.data == whole.data &&
              (in_place == whole || (whole.code && in_place.code == errc::output_too_small)),
          "a buffer of the exact size gets what the stream gives");
  const auto second =
      reference::verdict_of<reference::refusal>([&] { return reference::decode(made.file); });
  require(whole.code ? !second : second == whole.data, "the second decoder agrees");
  require(whole.code || decoded_size(made.file) == whole.data.size(), "the headers give the size");
}

bool stands_at(const bytes& whole, std::uint64_t offset, std::span<const std::byte> part) {
  return offset <= whole.size() && part.size() <= whole.size() - offset &&
         std::memcmp(whole.data() + offset, part.data(), part.size()) == 0;
}

outcome view_of(reader& ranges, std::uint64_t offset) {
  return outcome_of([&](bytes& out) {
    const auto view = ranges.view(offset);
    out.assign(view.begin(), view.end());
  });
}

/// A view of tar headers goes on past them once their block has been decoded.
bool start_alike(outcome one, outcome other) {
  if (one.data.empty() != other.data.empty()) return false;
  one.data.resize(std::min(one.data.size(), other.data.size()));
  other.data.resize(one.data.size());
  return one == other;
}

void check_index(script in) {
  script offsets_script(in);
  in.take(8);
  const scripted_file made = build_file(in);
  const outcome whole = stream_whole(made.file);
  reader ranges(test::source_of(made.file), limits);
  require(whole.code || ranges.size() == whole.data.size(), "a valid file has its size");

  for (unsigned turn = 0; turn < 4; ++turn) {
    const std::size_t near = offsets_script.below(made.blocks.size() + 1);
    const std::uint64_t offset =
        (near < made.blocks.size() ? made.blocks[near].offset : made.data.size()) +
        static_cast<std::uint64_t>(static_cast<std::int8_t>(offsets_script.below(256)));
    const outcome found = view_of(ranges, offset);
    reader fresh(test::source_of(made.file), limits);
    require(start_alike(view_of(fresh, offset), found),
            "a range does not depend on the reads before it");
    if (!whole.code) {
      require(!found.code && found.data.empty() == (offset >= whole.data.size()),
              "a valid file gives any range up to its end");
    }
    if (found.data.empty()) continue;
    require(whole.code || stands_at(whole.data, offset, found.data), "a range matches the stream");
    require(!made.honest || stands_at(made.data, offset, found.data), "a range is the true data");
  }
}

/// Whether enough is left of the end records to tell where each block belongs.
bool can_be_placed(const scripted_file& made) {
  for (const written_frame& each : made.frames) {
    if (!made.intact(each.end_header) && (made.nested || &each != &made.frames.back()))
      return false;
  }
  return made.honest;
}

void require_tiling(std::vector<byte_range> ranges, std::uint64_t size) {
  std::ranges::sort(ranges, {}, &byte_range::offset);
  std::uint64_t end = 0;
  for (const byte_range& each : ranges) {
    require(each.offset == end && each.length > 0, "each byte is either written or lost");
    end += each.length;
  }
  require(end == size, "the written and lost bytes add up to the size");
}

void check_recovery(script in) {
  const scripted_file made = build_file(in);
  const bool placeable = can_be_placed(made);
  std::vector<byte_range> written;
  recovery report;
  const outcome rescue = outcome_of([&](bytes& out) {
    const auto write = [&](std::uint64_t offset, std::span<const std::byte> data) {
      require(written.empty() || offset > written.back().offset, "blocks come in rising order");
      require(offset + data.size() <= output_limit, "the output limit holds");
      require(!placeable || stands_at(made.data, offset, data), "a block goes to its true offset");
      written.push_back({offset, data.size()});
      out.insert(out.end(), data.begin(), data.end());
    };
    report = recover(test::source_of(made.file), write, limits);
  });

  for (const written_block& each : made.blocks) {
    require(!placeable || !made.intact(each.place) ||
                std::ranges::count(written, each.offset, &byte_range::offset) == 1,
            "every intact block is recovered");
  }
  const outcome whole = stream_whole(made.file);
  require(whole.code || (rescue == whole && report.open_ends.empty()),
          "a valid file loses nothing");
  if (rescue.code) return;
  require(report.damaged == whole.code.has_value(), "a file is damaged if the decoder refuses it");
  written.insert(written.end(), report.lost.begin(), report.lost.end());
  require_tiling(written, report.size);
  require(!placeable || report.size == made.data.size() || !report.open_ends.empty() ||
              made.file.size() < made.sound.size(),
          "the size is right, or is said to be unknown");
}

/// A frame of far repeats or parts, whose lists and codes may lie under valid checks.
template <unsigned Kind>
void check_linked(script in) {
  reference::generator maker(in.number());
  const std::size_t count = 1 + in.below(6);
  const std::size_t size = 1 + in.up_to(600);
  bool honest = true;
  const reference::sample_file made = linked_frame(maker, Kind, count, size, [&](bytes& field) {
    if (in.below(4) != 3) return;
    honest = false;
    const std::size_t start = in.up_to(field.size());
    const bytes text = in.take(in.below(4));
    field.resize(text.empty() ? start : std::max(field.size(), start + text.size()));
    std::ranges::copy(text, field.data() + start);
  });
  const outcome whole = stream_whole(made.file);
  require(!honest || whole == outcome{made.data, {}, {}}, "a sound file decodes");
  require(stream_in_pieces(made.file, {std::byte{0}, std::byte{5}}, 1) == whole,
          "pieces change neither the data nor the error");
  const auto second =
      reference::verdict_of<reference::refusal>([&] { return reference::decode(made.file); });
  require(whole.code ? !second : second == whole.data, "the second decoder agrees");

  const outcome by_range = outcome_of([&](bytes& out) {
    reader ranges(test::source_of(made.file), limits);
    out = test::read_range(ranges, 0, whole.data.size() + 1);
  });
  require(whole.code || by_range == whole, "a range matches the stream");
  const outcome rescue = outcome_of([&](bytes& out) {
    const test::rescue result = test::recovered(test::source_of(made.file), limits);
    require(result.damaged == whole.code.has_value(),
            "a file is damaged if the decoder refuses it");
    out = result.data;
  });
  require(rescue.code || test::is_prefix(whole.data, rescue.data),
          "recovery gives what the stream does");
}

/// `Own` is the count of bytes that the target takes for itself.
template <std::size_t Own>
bytes file_seed(unsigned number) {
  return test::join({test::noise(Own, number), file_script(number)});
}

}  // namespace

const target frame_target = {"frame", check_frame, file_seed<4>};
const target index_target = {"index", check_index, file_seed<8>};
const target repeats_target = {"repeats", check_linked<reference::repeats_kind>, random_script};
const target parts_target = {"parts", check_linked<reference::parts_kind>, random_script};
const target recovery_target = {"recovery", check_recovery, file_seed<0>};

}  // namespace entz::fuzz
