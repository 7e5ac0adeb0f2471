// The entz command: runs the chosen action on each file, and goes on past a failure.
#include <entz/error.hpp>

#include <unistd.h>

#include <cstdio>
#include <new>

#include "analyze.hpp"
#include "arguments.hpp"
#include "convert.hpp"
#include "flags.hpp"
#include "input.hpp"
#include "linux.hpp"
#include "list.hpp"
#include "operands.hpp"
#include "report.hpp"
#include "signals.hpp"

namespace entz::program {
namespace {

/// The codec says what is needed; only the command knows the flag that allows it.
std::string remedy(const limit_error& failure) {
  const bool output = failure.limit() == limit_kind::output;
  return output ? "; raise it with --max-output=SIZE" : "; raise it with --memory=SIZE";
}

template <class Work>
void for_each_file(const arguments& args, report& log, Work work) {
  const auto attempt = [&](const operand& file) {
    const std::string prefix = input_name(file.path) + ": ";
    try {
      work(file);
    } catch (const skipped& reason) {
      log.warn(prefix + reason.what());
    } catch (const file_error& failure) {
      log.fail(failure.what());
    } catch (const limit_error& failure) {
      log.fail(prefix + failure.what() + remedy(failure));
    } catch (const std::bad_alloc&) {
      log.fail(prefix + "out of memory; fewer threads (-T) or a lower --memory would use less");
    } catch (const std::exception& failure) {
      log.fail(prefix + failure.what());
    }
    if (std::fflush(stdout) != 0) throw file_error(standard_output_name);
  };
  for (const std::string& path : args.files) for_each_operand(path, args, log, attempt);
}

/// Before 3.8.2, libarchive lets each filter that it starts inherit the pipes of the earlier ones,
/// which then never see their input end. A command that names no file has no use for such a pipe;
/// one that does may be naming /dev/fd/N.
void close_inherited_pipes(const arguments& args) {
  const bool names_no_file = args.files == std::vector<std::string>{standard_stream} &&
                             args.output.value_or(standard_stream) == standard_stream;
  if (!names_no_file) return;
  for (const int number : open_descriptors()) {
    file_status status{};
    if (number > STDERR_FILENO && fstat(number, &status) == 0 && S_ISFIFO(status.st_mode)) {
      close(number);
    }
  }
}

int run(const arguments& args) {
  close_inherited_pipes(args);
  report log(args.quiet);
  if (args.what == action::help) {
    std::fputs(help_text().c_str(), stdout);
  } else if (args.what == action::version) {
    std::puts("entz " ENTZ_VERSION);
  } else if (args.what == action::list) {
    listing table(args);
    for_each_file(args, log, [&](const operand& file) { table.add(file); });
    table.print_total();
  } else if (args.what == action::analyze) {
    for_each_file(args, log, [&](const operand& file) { analyze(file, args); });
  } else {
    for_each_file(args, log, [&](const operand& file) { convert(file, args, log); });
  }
  if (std::ferror(stdout) != 0 || std::fclose(stdout) != 0) throw file_error(standard_output_name);
  return log.exit_status();
}

}  // namespace
}  // namespace entz::program

int main(int count, char** words) {
  using namespace entz::program;
  prepare_process();
  try {
    return run(parse_arguments(count, words));
  } catch (const entz::error& failure) {
    report(false).fail(failure.what() + std::string("; see entz --help"));
  } catch (const std::exception& failure) {
    report(false).fail(failure.what());
  }
  return 1;
}
