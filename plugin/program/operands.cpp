// Walks folders. Links in them are never followed, so the walk stays inside the tree, and ends.
#include "operands.hpp"

#include <algorithm>
#include <filesystem>
#include <vector>

namespace entz::program {
namespace {

namespace fs = std::filesystem;

/// A tree holds both kinds of file, so the other kind is passed over in silence, as by gzip.
bool suits_action(const std::string& path, const arguments& args) {
  if (args.what == action::compress) return !has_suffix(path);
  const bool passes_through =
      args.what == action::decompress && args.force && args.output == standard_stream;
  return args.what == action::analyze || passes_through || has_suffix(path);
}

void walk(const std::string& folder, const arguments& args, report& log,
          const std::function<void(const operand&)>& visit) {
  // All names are read first, so that our own outputs are never taken for inputs.
  std::vector<std::string> paths;
  std::error_code failure;
  for (fs::directory_iterator entry(folder, failure); !failure && entry != fs::directory_iterator();
       entry.increment(failure)) {
    paths.push_back(entry->path());
  }
  if (failure) log.fail(folder + ": " + failure.message());
  std::sort(paths.begin(), paths.end());

  for (const std::string& path : paths) {
    const bool is_folder = fs::is_directory(fs::symlink_status(path, failure));
    if (failure) {
      log.fail(path + ": " + failure.message());
    } else if (is_folder) {
      walk(path, args, log, visit);
    } else if (suits_action(path, args)) {
      visit({.path = path, .found = true});
    }
  }
}

}  // namespace

bool has_suffix(const std::string& path) { return fs::path(path).extension() == suffix; }

void for_each_operand(const std::string& path, const arguments& args, report& log,
                      const std::function<void(const operand&)>& visit) {
  // Opening the path reports any failure.
  std::error_code ignored;
  if (!args.recursive || path == standard_stream || !fs::is_directory(path, ignored)) {
    visit({.path = path});
  } else if (args.output.value_or(standard_stream) != standard_stream) {
    log.fail(path + ": is a directory, and -o takes one input; use -c to join several");
  } else if (args.remove_input && !args.force && fs::is_symlink(path, ignored)) {
    log.warn(path + ": is a symbolic link; skipped (with -f, --rm works on the files behind it)");
  } else {
    walk(path, args, log, visit);
  }
}

}  // namespace entz::program
