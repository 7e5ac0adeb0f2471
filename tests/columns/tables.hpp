// Seeded tables, and ways to run the transform on them with the classifier bypassed.
#pragma once

#include <entz/options.hpp>

#include <functional>
#include <optional>

#include "reference/generator.hpp"
#include "support/data.hpp"
#include "transforms/columns/columns.hpp"
#include "transforms/columns/table_writer.hpp"
#include "transforms/plain_size.hpp"

namespace entz::test {

using reference::dice;
using table = std::vector<std::vector<std::string>>;

/// A header and rows of a time, a station, its town, a temperature, a count and a state.
table readings(std::size_t rows, std::uint64_t seed = 1);
std::string save(const table& rows, std::string_view separator = ",",
                 std::string_view ending = "\n");
/// `count` rows, each made from its index.
std::string lines(std::size_t count, const std::function<std::string(std::size_t)>& row);

std::string padded(std::uint64_t value, std::size_t width);
std::string word(dice& random, std::size_t length);

/// The streams of `text`, or nothing if the transform declines it.
std::optional<bytes> split(std::string_view text, char separator);
/// Likewise under a given plan, however badly it suits the text.
std::optional<bytes> split_as(std::string_view text, char separator,
                              std::span<const columns::field_plan> fields);

// Each buffer is on the heap and of the exact size. Streams that are left over are an error.
std::string join_by_codec(const bytes& streams, std::size_t size);
std::string join_by_reference(const bytes& streams, std::size_t size);

/// The size of `text` as a frame, which must decode to it.
std::size_t packed_size(std::string_view text, const options& settings = {.level = 3});

}  // namespace entz::test
