// Runs scripts of stock programs, for the tests of with-entz and of the program filter.
#pragma once

#include <gtest/gtest.h>

#include "hosts/stock.hpp"

namespace entz::test {

/// Whether `x.tar.entz` is entz, and holds exactly `src`.
inline const std::string verify =
    "\nrm -rf out; mkdir out; entz -dc x.tar.entz | tar -x -C out"
    "\ndiff -r --no-dereference src out/src";

class Stock : public testing::Test {
 protected:
  std::string passes(const std::string& script) {
    const outcome result = folder.script(script);
    EXPECT_EQ(result.status, 0) << script << "\n" << result.out << result.err;
    EXPECT_EQ(result.err, "") << script;
    return result.out;
  }

  std::string complaint_of(const std::string& script) {
    const outcome result = folder.script(script);
    EXPECT_NE(result.status, 0) << script;
    return result.err;
  }

  /// bsdtar gives its child no PATH, but searches its own.
  void make_archive() { passes("bsdtar --use-compress-program entz -cf x.tar.entz src"); }

  stock_folder folder;
};

}  // namespace entz::test
