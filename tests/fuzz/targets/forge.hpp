// Builds a file from a script: sound frames, records that lie under valid seals, and damage.
#pragma once

#include "fuzz/targets/target.hpp"

namespace entz::fuzz {

struct written_block {
  /// Its header and payload in the sound file.
  byte_range place;
  /// Where its data stands in the whole.
  std::uint64_t offset = 0;
  std::size_t size = 0;
};

struct written_frame {
  byte_range place;
  byte_range end_header;
};

struct scripted_file {
  bytes file;
  /// The file before any damage, and the data of its blocks.
  bytes sound, data;
  std::vector<written_block> blocks;
  std::vector<written_frame> frames;
  /// No record lies and no byte has moved, so whatever is read must be `data`.
  bool honest = true;
  /// Some stored block holds a frame.
  bool nested = false;

  [[nodiscard]] bool intact(const byte_range& place) const;
};

scripted_file build_file(script& in);

/// A seed for build_file(): sound frames, some damage, and then anything.
bytes file_script(unsigned number);

}  // namespace entz::fuzz
