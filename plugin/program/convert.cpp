// Names the output, refuses what is unsafe, and removes the input only when nothing can be lost.
#include "convert.hpp"

#include <entz/codec.hpp>

#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "operands.hpp"
#include "text.hpp"
#include "transfer.hpp"

namespace entz::program {
namespace {

/// Empty if the output is named after the input, or there is none.
std::string given_output(const std::string& path, const arguments& args) {
  if (args.what == action::test) return "";
  // Part of a file must not take the name of the whole.
  return args.output.value_or(path == standard_stream || args.range ? standard_stream : "");
}

std::string derived_output(input& in, const arguments& args) {
  const std::string& path = in.name();
  if (args.what == action::compress) {
    if (has_suffix(path) && !args.force)
      throw skipped("already ends in .entz; skipped (-f overrides)");
    return path + std::string(suffix);
  }
  if (has_suffix(path)) return path.substr(0, path.size() - suffix.size());
  // That it is a gzip file, say, is the more useful thing to learn.
  check_signature(in);
  throw skipped("does not end in .entz; skipped (use -c or -o to decompress it)");
}

bool is_other_data(input& in) {
  try {
    check_signature(in);
  } catch (const error&) {
    return true;
  }
  return in.peek(1).empty();
}

void report_losses(const std::string& name, const recovery& result, report& log) {
  std::uint64_t total = 0;
  for (const byte_range& lost : result.lost) {
    log.loss(name + ": lost " + std::to_string(lost.length) + " bytes at offset " +
             std::to_string(lost.offset) + "; filled with zeros");
    total += lost.length;
  }
  for (const std::uint64_t offset : result.open_ends) {
    log.loss(name + ": an unknown amount may be missing at offset " + std::to_string(offset));
  }
  log.loss(name + ": is damaged; recovered " + std::to_string(result.size - total) + " of " +
           std::to_string(result.size) + " known bytes");
}

/// How many uncompressed bytes the work covers, where a file says.
std::optional<std::uint64_t> plain_size(input& in, const arguments& args) {
  if (!in.size() || args.range || args.recover) return std::nullopt;
  if (args.what == action::compress) return in.size();
  try {
    return reader(in.random_access(), args.decoding).size();
  } catch (const error&) {
    // The decoder reports it, after the data that is good.
    return std::nullopt;
  }
}

/// Does the work, and returns the seconds that it took.
double run_codec(input& in, output& out, const arguments& args, bool to_stdout, report& log) {
  recovery recovered;
  double seconds = 0;
  {
    progress meter(!args.quiet && !out.is_terminal() && !in.is_terminal(), in.name(),
                   [&] { return plain_size(in, args); });
    const transfer job = {in, out, meter};
    if (args.what == action::compress) {
      job.encode(args.encoding, args.flush);
    } else if (args.recover) {
      recovered = job.recover(args.decoding);
    } else if (args.range) {
      job.decode_range(*args.range, args.decoding);
    } else if (args.force && to_stdout && is_other_data(in)) {
      job.copy();
    } else {
      job.decode(args.decoding);
    }
    seconds = meter.seconds();
  }
  if (recovered.damaged) report_losses(in.name(), recovered, log);
  return seconds;
}

std::string summary(const input& in, const output& out, const arguments& args, double seconds) {
  if (args.range || args.recover) return std::to_string(out.size()) + " bytes";
  const bool encoded = args.what == action::compress;
  const std::uint64_t plain = encoded ? in.position() : out.size();
  const std::uint64_t packed = encoded ? out.size() : in.position();
  return (args.what == action::test ? "OK, " : "") + std::to_string(in.position()) + " -> " +
         std::to_string(out.size()) + " bytes, ratio " + ratio_text(packed, plain) + ", " +
         rounded_size(static_cast<double>(plain) / seconds) + "/s";
}

void remove_input(const input& in, bool warned, report& log) {
  if (warned) return log.note(in.name() + ": kept because of the warning");
  if (!in.unchanged()) return log.warn(in.name() + ": changed while it was being read; kept");
  if (unlink(in.name().c_str()) != 0) {
    const int cause = errno;
    throw file_error(in.name(), "cannot remove it: " + std::generic_category().message(cause));
  }
}

}  // namespace

void convert(const operand& file, const arguments& args, report& log) {
  const std::string& path = file.path;
  const std::string given = given_output(path, args);
  const bool derived = given.empty() && args.what != action::test;
  input in(file, derived);
  if (args.what != action::compress && !args.force) in.refuse_terminal();

  const std::string target = derived ? derived_output(in, args) : given;
  const output_rules rules = {.replace = args.force,
                              .follow_link = !derived,
                              .sparse = args.sparse && args.what == action::decompress};
  output out = target.empty() ? output() : output(target, in, rules);
  if (args.what == action::compress && out.is_terminal() && !args.force) {
    throw file_error(in.name(), "will not write compressed data to a terminal (-f overrides)");
  }

  // Only a whole copy in a file of its own can stand in for the input.
  const bool removes =
      args.remove_input && in.is_named_file() && out.is_new_file() && !args.range && !args.recover;
  if (removes && !args.force && std::filesystem::is_symlink(path)) {
    throw skipped("is a symbolic link; skipped (with -f, --rm removes the link)");
  }

  const unsigned earlier_warnings = log.warnings();
  if (args.what == action::compress && args.flush.wanted()) {
    // Options that the codec refuses must not cost the file that is being replaced.
    static_cast<void>(encoder(args.encoding));
    out.go_live(in, log);
  }
  const double seconds = run_codec(in, out, args, target == standard_stream, log);
  out.commit(in, removes, log);
  if (args.verbose) log.note(in.name() + ": " + summary(in, out, args, seconds));

  if (removes) {
    remove_input(in, log.warnings() != earlier_warnings, log);
  } else if (args.remove_input && path != standard_stream) {
    log.note(in.name() + ": kept; --rm applies only when one whole file becomes another");
  }
}

}  // namespace entz::program
