// The files that the benchmark runs on, by kind.
#pragma once

#include <filesystem>
#include <set>

#include "coder.hpp"

namespace entz::bench {

struct input {
  std::string kind;
  std::string name;
  std::vector<std::byte> bytes;
  /// Whether it is among the files by which level 1, `arithmetic` and levels 7 to 9 are judged.
  bool in_first_corpus = true;

  [[nodiscard]] view first(std::size_t size) const {
    return view(bytes).first(std::min(size, bytes.size()));
  }
};

using input_list = std::vector<const input*>;

/// The kind of a user's files, unless the user names one.
inline const std::string own_kind = "yours";

/// In the order in which they are reported.
const std::vector<std::string>& kind_names();

/// Reads up to `limit` bytes; of the kind "repeats", which needs distance, four times that.
input load_input(const std::string& kind, const std::filesystem::path& path, std::size_t limit);

/// Each file of these kinds, from the first folder that has it. One that none has is left out with
/// a warning.
std::vector<input> load_corpus(const std::set<std::string>& kinds,
                               const std::vector<std::filesystem::path>& folders,
                               std::size_t limit);

/// `size` bytes in equal shares from the starts of the inputs. A short one is repeated.
std::vector<std::byte> blend(const input_list& inputs, std::size_t size);

}  // namespace entz::bench
