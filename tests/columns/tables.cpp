#include "columns/tables.hpp"

#include <gtest/gtest.h>
#include <entz/codec.hpp>

#include "api/stream.hpp"
#include "reference/decoder/columns.hpp"

namespace entz::test {

std::string padded(std::uint64_t value, std::size_t width) {
  const std::string digits = std::to_string(value);
  return std::string(width - std::min(width, digits.size()), '0') + digits;
}

std::string word(dice& random, std::size_t length) {
  std::string letters;
  while (letters.size() < length) letters += static_cast<char>('a' + random.below(26));
  return letters;
}

table readings(std::size_t rows, std::uint64_t seed) {
  dice random(seed);
  std::vector<std::pair<std::string, std::string>> stations(12);
  for (auto& [name, town] : stations) {
    name = word(random, 4);
    town = word(random, 5 + random.below(9));
  }
  table made = {{"time", "station", "town", "temperature", "count", "state"}};
  std::int64_t tenths = 30;
  for (std::size_t row = 0, minutes = 0, count = 5000; row < rows; ++row) {
    minutes += 1 + random.below(3);
    tenths += static_cast<std::int64_t>(random.below(9)) - 4;
    count += random.below(20);
    const auto& [name, town] = stations[random.below(stations.size())];
    made.push_back({"2024-03-" + padded(1 + minutes / 1440, 2) + "T" +
                        padded(minutes / 60 % 24, 2) + ":" + padded(minutes % 60, 2),
                    name, town,
                    (tenths < 0 ? "-" : "") + std::to_string(std::abs(tenths) / 10) + "." +
                        std::to_string(std::abs(tenths) % 10),
                    std::to_string(count), random.one_in(10) ? "faulty" : "good"});
  }
  return made;
}

std::string save(const table& rows, std::string_view separator, std::string_view ending) {
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i)
      text.append(i == 0 ? "" : separator).append(row[i]);
    text += ending;
  }
  return text;
}

std::string lines(std::size_t count, const std::function<std::string(std::size_t)>& row) {
  std::string text;
  for (std::size_t index = 0; index < count; ++index) text += row(index) + "\n";
  return text;
}

std::optional<bytes> split(std::string_view text, char separator) {
  bytes data = to_bytes(text);
  bytes room(streams_room(data.size()));
  bytes scratch(columns_transform.encode_memory(data.size()), std::byte{0xA5});
  std::array<extent, 64> extents;
  stream_writer streams(as_writable_numbers(room), extents);
  if (!columns_transform.apply(as_writable_numbers(data), 0, static_cast<std::uint8_t>(separator),
                               streams, arena(as_writable_numbers(scratch)))) {
    EXPECT_TRUE(to_string(data) == text && streams.bytes().empty());
    return std::nullopt;
  }
  EXPECT_TRUE(data == bytes(data.size()));
  room.resize(streams.bytes().size());
  return room;
}

std::optional<bytes> split_as(std::string_view text, char separator,
                              std::span<const columns::field_plan> fields) {
  const bytes data = to_bytes(text);
  bytes room(streams_room(data.size()));
  bytes scratch(columns::write_memory(data.size()), std::byte{0xA5});
  std::vector<extent> extents(columns::most_streams(fields.size()));
  const auto written = columns::write_table(as_numbers(data), static_cast<std::uint8_t>(separator),
                                            fields, as_writable_numbers(room), extents.data(),
                                            arena(as_writable_numbers(scratch)));
  if (!written) return std::nullopt;
  room.resize(written->bytes.size());
  return room;
}

std::string join_by_codec(const bytes& streams, std::size_t size) {
  const bytes exact(streams.begin(), streams.end());
  bytes out(size, std::byte{0xA5});
  bytes scratch(columns_transform.decode_memory(size), std::byte{0xA5});
  byte_view rest = as_numbers(exact);
  columns_transform.undo(as_writable_numbers(out), 0, rest, arena(as_writable_numbers(scratch)));
  if (!rest.empty()) throw_corrupt("streams are left over");
  return to_string(out);
}

std::string join_by_reference(const bytes& streams, std::size_t size) {
  bytes out(size);
  reference::input rest(streams);
  reference::undo_columns(out, rest);
  reference::must(rest.rest().empty(), "streams must not be left over");
  return to_string(out);
}

std::size_t packed_size(std::string_view text, const options& settings) {
  const bytes data = to_bytes(text);
  const bytes packed = compress(data, settings);
  EXPECT_TRUE(decompress(packed) == data);
  return packed.size();
}

}  // namespace entz::test
