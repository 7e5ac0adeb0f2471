// Every message is escaped here, so that no name or option value can drive the terminal.
#include "report.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "text.hpp"

namespace entz::program {
namespace {

void print(const std::string& message) {
  std::fputs(("entz: " + escaped(message) + "\n").c_str(), stderr);
}

}  // namespace

file_error::file_error(const std::string& name, const std::string& cause)
    : std::runtime_error(name + ": " + cause) {}

file_error::file_error(const std::string& name)
    : file_error(name, std::generic_category().message(errno)) {}

void report::note(const std::string& message) const {
  if (!quiet_) print(message);
}

void report::warn(const std::string& message) {
  ++warnings_;
  note(message);
}

void report::loss(const std::string& message) {
  ++warnings_;
  print(message);
}

void report::fail(const std::string& message) {
  failed_ = true;
  print(message);
}

}  // namespace entz::program
