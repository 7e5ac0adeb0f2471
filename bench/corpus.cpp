#include "corpus.hpp"

#include <algorithm>
#include <fstream>
#include <iostream>

namespace entz::bench {
namespace {

struct corpus_file {
  const char* kind;
  const char* name;
  bool in_first_corpus = false;
  /// Where to look if no folder of the corpus has it.
  const char* home = nullptr;
};

constexpr corpus_file corpus[] = {
    {"text", "english.txt", true},
    {"text", "source.tar", true},
    {"text", "headers.tar"},
    {"text", "cities.json"},
    {"programs", "program.so", true},
    {"programs", "arm64.so"},
    {"programs", "rootfs.tar"},
    {"delimited", "flights.csv"},
    {"delimited", "strikes.csv"},
    {"delimited", "weather.csv"},
    {"records", "records.24"},
    {"records", "records.48"},
    {"numbers", "weights.f32", true},
    {"numbers", "weights.bf16", true},
    {"numbers", "winds.f32be", true},
    {"numbers", "images.u8", true},
    {"numbers", "reads.fastq", true},
    {"repeats", "versions.tar"},
    {"lines", "cities.jsonl"},
    {"lines", "flights.csv"},
    {"lines", "dpkg.log", false, "/var/log"},
};

}  // namespace

const std::vector<std::string>& kind_names() {
  static const std::vector<std::string> names = {"text",    "programs", "delimited", "records",
                                                 "numbers", "repeats",  "lines",     own_kind};
  return names;
}

input load_input(const std::string& kind, const std::filesystem::path& path, std::size_t limit) {
  input file{kind, path.filename(), {}};
  file.bytes.resize(std::min<std::uint64_t>((kind == "repeats" ? 4 : 1) * limit, file_size(path)));
  if (file.bytes.empty()) throw std::runtime_error(path.string() + " is empty");
  std::ifstream stream(path, std::ios::binary);
  if (!stream.read(reinterpret_cast<char*>(file.bytes.data()), std::ssize(file.bytes)))
    throw std::runtime_error("cannot read " + path.string());
  return file;
}

std::vector<input> load_corpus(const std::set<std::string>& kinds,
                               const std::vector<std::filesystem::path>& folders,
                               std::size_t limit) {
  std::vector<input> inputs;
  for (const corpus_file& file : corpus) {
    if (!kinds.contains(file.kind)) continue;
    std::vector<std::filesystem::path> places = folders;
    if (file.home != nullptr) places.emplace_back(file.home);
    const auto found = std::find_if(places.begin(), places.end(), [&](const auto& place) {
      return exists(place / file.name) && !is_empty(place / file.name);
    });
    if (found == places.end()) {
      std::cerr << "bench: leaving out " << file.name << ", which the corpus lacks\n";
      continue;
    }
    inputs.push_back(load_input(file.kind, *found / file.name, limit));
    inputs.back().in_first_corpus = file.in_first_corpus;
  }
  return inputs;
}

std::vector<std::byte> blend(const input_list& inputs, std::size_t size) {
  std::vector<std::byte> all;
  all.reserve(size);
  for (std::size_t turn = 0; all.size() < size; ++turn) {
    const view part =
        inputs[turn % inputs.size()]->first(std::min(size / inputs.size() + 1, size - all.size()));
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

}  // namespace entz::bench
