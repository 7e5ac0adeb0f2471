// Checks that an action throws the right entz::error.
#pragma once

#include <gtest/gtest.h>
#include <entz/error.hpp>

#include <functional>
#include <string_view>

namespace entz::test {

inline testing::AssertionResult fails(errc code, std::string_view words,
                                      const std::function<void()>& action) {
  try {
    action();
  } catch (const error& failure) {
    const std::string_view message = failure.what();
    if (failure.code() == code && message.find(words) != message.npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << static_cast<int>(failure.code()) << ": " << message;
  }
  return testing::AssertionFailure() << "no error";
}

}  // namespace entz::test

#define EXPECT_FAILS(code, words, expression) \
  EXPECT_TRUE(entz::test::fails(entz::errc::code, words, [&] { static_cast<void>(expression); }))
