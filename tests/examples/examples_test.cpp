// Runs each example from the README and the docs in a folder that holds a `src` tree. It has to
// succeed, and to print what its "Prints: " comments say.
#include <gtest/gtest.h>

#include <set>
#include <sstream>

#include "hosts/stock.hpp"

namespace entz::test {
namespace {

void expect_promised_output(const std::string& source, const std::string& output) {
  const std::string marker = "Prints: ";
  std::istringstream lines(source);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t at = line.find(marker);
    if (at == std::string::npos) continue;
    const std::string promised = line.substr(0, line.rfind(" */")).substr(at + marker.size());
    EXPECT_NE(output.find(promised), std::string::npos) << promised << " is not in " << output;
  }
}

TEST(Examples, RunAsWritten) {
  std::set<std::string> readme_languages;
  std::istringstream list(read_text(ENTZ_EXAMPLES));
  for (std::string name; std::getline(list, name);) {
    SCOPED_TRACE(name);
    const std::filesystem::path path = name;
    const std::string source = read_text(path);
    const std::string program = quote((path.parent_path() / path.stem()).string());
    const outcome result = stock_folder().script(path.extension() == ".sh" ? source : program);
    EXPECT_EQ(result.status, 0) << result.out << result.err;
    expect_promised_output(source, result.out);
    if (path.stem().string().starts_with("example_README"))
      readme_languages.insert(path.extension());
  }
  EXPECT_EQ(readme_languages, (std::set<std::string>{".c", ".cpp", ".sh"}));
}

}  // namespace
}  // namespace entz::test
