#include "reference/generator/columns.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "reference/decoder/columns.hpp"

namespace entz::reference {
namespace {

enum odd_kind : unsigned { odd_text, odd_symbols, odd_numbers, odd_keys };

std::uint64_t any_magnitude(dice& random) {
  const std::uint64_t word = random.below(1ULL << 32) << 32 | random.below(1ULL << 32);
  return word >> random.below(64);
}

void write_list(output& out, const output& list) {
  out.number(list.written.size(), 4);
  append(out.written, list.written);
}

column_entry odd_literal(dice& random, std::size_t length, char delimiter) {
  column_entry literal;
  const bool sized = random.one_in(3);
  while (literal.body.size() < length)
    literal.body += static_cast<char>(sized ? random.below(256) : 2 + random.below(254));
  if (!sized) literal.ending = delimiter;
  return literal;
}

void write_literal(output& list, const column_entry& literal) {
  if (literal.ending.empty()) {
    list.u8(1);
    list.varint(literal.body.size());
  }
  append(list.written, std::as_bytes(std::span(literal.body)));
  if (!literal.ending.empty()) list.u8(0);
}

column_entry write_pattern(dice& random, output& list, char delimiter) {
  column_entry pattern = odd_literal(random, random.up_to(random.one_in(8) ? 70 : 32), delimiter);
  if (!pattern.body.empty() && pattern.body.size() + pattern.ending.size() <= 32) {
    for (std::size_t tries = random.up_to(40); tries > 0 && std::popcount(pattern.places) < 16;
         --tries)
      pattern.places |= std::uint64_t{1} << random.below(pattern.body.size());
  }
  list.varint(pattern.places);
  if (pattern.places != 0) {
    pattern.hidden = static_cast<unsigned>(
        random.up_to(16 - static_cast<std::size_t>(std::popcount(pattern.places))));
    list.u8(pattern.hidden);
  }
  write_literal(list, pattern);
  return pattern;
}

struct odd_field {
  unsigned kind = odd_text;
  char delimiter = 0;
  std::size_t parent = 0, entries = 0, reference = 0;
  std::uint64_t base_code = 0, step = 0;
  output literals, lows, outliers, tokens;
  std::vector<output> planes;

  std::size_t new_entry_odds = 1;
  std::vector<column_entry> dictionary;
  std::map<std::size_t, std::size_t> id_in_context;
  std::map<number_shape, std::size_t> id_for_shape;
  std::map<std::size_t, std::uint64_t> value_in_context;
  std::string key;
  std::size_t id = 0;

  void write_id(dice& random, std::size_t predicted) {
    std::size_t code = 1;
    if (dictionary.empty() || random.one_in(new_entry_odds)) {
      if (dictionary.size() == entries) dictionary.pop_back();
      id = dictionary.size();
      dictionary.push_back(kind == odd_numbers ? write_pattern(random, literals, delimiter)
                                               : odd_literal(random, random.up_to(40), delimiter));
      if (kind == odd_symbols) write_literal(literals, dictionary.back());
    } else {
      code = random.one_in(2) ? 0 : 2 + random.below(dictionary.size());
      id = code == 0 ? predicted : code - 2;
    }
    const std::size_t direct = 256 - entries / 255;
    tokens.u8(code < direct ? code : direct + (code - direct) / 256);
    if (code >= direct) lows.u8((code - direct) % 256);
  }

  std::string write_key(dice& random) {
    const std::size_t length = random.up_to(std::min<std::size_t>(key.size(), 64));
    tokens.u8(length);
    const column_entry literal = odd_literal(random, random.up_to(70), delimiter);
    write_literal(literals, literal);
    key = key.substr(0, length) + literal.body;
    return key + literal.ending;
  }

  std::string write_symbol(dice& random, std::size_t context) {
    write_id(random, id_in_context[context]);
    id_in_context[context] = id;
    return dictionary[id].cell(0);
  }

  std::string write_number(dice& random, std::size_t context, std::uint64_t& value) {
    const std::uint64_t escape = (std::uint64_t{1} << (8 * planes.size())) - 1;
    const std::uint64_t residual = random.one_in(16) ? escape : any_magnitude(random) % escape;
    for (std::size_t i = 0; i < planes.size(); ++i) planes[i].u8(residual >> (8 * i));
    const std::uint64_t outlier = any_magnitude(random);
    if (residual == escape) outliers.varint(outlier);
    const std::uint64_t from = reference == 0   ? 0
                               : reference == 1 ? value_in_context[context]
                                                : value;
    value = value_in_context[context] =
        from + unzigzag(base_code) +
        (residual == escape ? unzigzag(outlier) : step * unzigzag(residual));
    write_id(random, id_for_shape[shape_of(value)]);
    if (dictionary[id].places != 0) id_for_shape[shape_of(value)] = id;
    return dictionary[id].cell(value);
  }

  void describe(output& out) const {
    out.u8(kind);
    out.u8(static_cast<unsigned char>(delimiter));
    if (kind == odd_keys) write_list(out, literals);
    if (kind == odd_text || kind == odd_keys) return;
    out.varint(parent);
    out.varint(entries);
    write_list(out, literals);
    write_list(out, lows);
    if (kind == odd_symbols) return;
    out.u8(reference);
    out.u8(planes.size());
    out.varint(base_code);
    out.varint(step);
    write_list(out, outliers);
  }
};

/// The last is of text. Their load is within the least that any region is allowed.
std::vector<odd_field> odd_fields(dice& random, std::size_t count, std::size_t rows) {
  std::vector<odd_field> fields(count);
  bool has_left = false;
  for (std::size_t index = 0; index < count; ++index) {
    odd_field& field = fields[index];
    field.kind = index + 1 == count ? odd_text : static_cast<unsigned>(random.below(4));
    field.delimiter = static_cast<char>(random.below(256));
    const std::size_t back = random.below(index + 1);
    if (back != 0 && fields[index - back].kind == odd_symbols) field.parent = back;
    field.entries = 1 + random.up_to(std::min(rows, 1500 / count) - 1);
    field.new_entry_odds = 1 + random.up_to(100);
    if (field.kind != odd_numbers) continue;
    field.reference = random.below(has_left ? 3 : 2);
    field.planes.resize(1 + random.below(7));
    field.base_code = any_magnitude(random);
    field.step = random.one_in(2) ? random.up_to(1000) : any_magnitude(random);
    has_left = true;
  }
  return fields;
}

/// The last cell fills the table up to `size`, unless the others have already passed it.
std::string write_table(dice& random, output& out, std::size_t count, std::size_t rows,
                        std::size_t size) {
  std::vector<odd_field> fields = odd_fields(random, count, rows);
  output text;
  std::string data;
  for (std::uint64_t row = 0, value = 0; row < rows; ++row) {
    for (std::size_t index = 0; index < count; ++index) {
      odd_field& field = fields[index];
      const std::size_t context = field.parent != 0 ? fields[index - field.parent].id : 0;
      if (field.kind == odd_keys) data += field.write_key(random);
      if (field.kind == odd_symbols) data += field.write_symbol(random, context);
      if (field.kind == odd_numbers) data += field.write_number(random, context, value);
      if (field.kind != odd_text) continue;
      column_entry literal = odd_literal(random, random.up_to(20), field.delimiter);
      if (row + 1 == rows && index + 1 == count)
        literal = {std::string(size - std::min(size, data.size()), '.'), ""};
      write_literal(text, literal);
      data += literal.cell(0);
    }
  }
  out.varint(rows);
  out.varint(count);
  for (const odd_field& field : fields) field.describe(out);
  write_list(out, text);
  for (const odd_field& field : fields) {
    append(out.written, field.tokens.written);
    for (const output& plane : field.planes) append(out.written, plane.written);
  }
  return data;
}

}  // namespace

bytes write_columns(dice& random, output& streams, std::size_t size) {
  // One text cell always fits, and each failure brings the table nearer to that.
  std::size_t count = 2 + random.up_to(10);
  for (std::size_t rows = 1 + size / count / 12;; rows = (rows + 1) / 2) {
    output out;
    const std::string data = write_table(random, out, count, rows, size);
    if (data.size() == size && rows * count <= size && out.written.size() <= size + 16) {
      append(streams.written, out.written);
      const auto made = std::as_bytes(std::span(data));
      return {made.begin(), made.end()};
    }
    if (random.one_in(2) || rows == 1) count = std::max<std::size_t>(count - 1, 1);
  }
}

}  // namespace entz::reference
