#include "reference/decoder/columns.hpp"

#include <algorithm>
#include <bit>
#include <map>

namespace entz::reference {
namespace {

enum column_kind : unsigned { text_kind, symbols_kind, numbers_kind, keys_kind };

input read_list(input& in) { return input(in.take(in.number(4))); }

column_entry read_literal(input& list, char delimiter) {
  column_entry literal;
  unsigned next = list.u8();
  if (next == 1) {
    for (const std::byte each : list.take(list.varint())) literal.body += static_cast<char>(each);
    return literal;
  }
  for (; next != 0; next = list.u8()) literal.body += static_cast<char>(next);
  literal.ending = delimiter;
  return literal;
}

column_entry read_pattern(input& list, char delimiter) {
  const std::uint64_t places = list.varint();
  const unsigned hidden = places != 0 ? list.u8() : 0;
  column_entry pattern = read_literal(list, delimiter);
  pattern.places = places;
  pattern.hidden = hidden;
  if (places == 0) return pattern;
  must(hidden + static_cast<unsigned>(std::popcount(places)) <= 16,
       "a pattern must have at most 16 digits");
  must(pattern.body.size() + pattern.ending.size() <= 32, "a pattern must be at most 32 bytes");
  must(places >> pattern.body.size() == 0, "a place must lie in its pattern's body");
  return pattern;
}

struct table_field {
  unsigned kind = text_kind;
  char delimiter = 0;
  std::uint64_t parent = 0, entries = 0, base = 0, step = 0;
  unsigned reference = 0, width = 0;
  input literals{{}}, lows{{}}, outliers{{}}, tokens{{}};
  std::vector<input> planes;

  std::vector<column_entry> dictionary;
  std::map<std::size_t, std::size_t> id_in_context;
  std::map<number_shape, std::size_t> id_for_shape;
  std::map<std::size_t, std::uint64_t> value_in_context;
  std::string key;
  /// Of the latest cell.
  std::size_t id = 0;

  void read_id(std::size_t predicted) {
    const std::size_t direct = 256 - entries / 255;
    const std::size_t token = tokens.u8();
    const std::size_t code = token < direct ? token : direct + 256 * (token - direct) + lows.u8();
    if (code == 1) {
      if (dictionary.size() == entries) dictionary.pop_back();
      dictionary.push_back(
          (kind == numbers_kind ? read_pattern : read_literal)(literals, delimiter));
    }
    id = code == 0 ? predicted : code == 1 ? dictionary.size() - 1 : code - 2;
    must(id < dictionary.size(), "an id's entry must be set");
  }

  std::string read_key() {
    const std::size_t length = tokens.u8();
    must(length <= 64 && length <= key.size(), "a prefix must lie within the key");
    const column_entry literal = read_literal(literals, delimiter);
    key = key.substr(0, length) + literal.body;
    return key + literal.ending;
  }

  std::string read_symbol(std::size_t context) {
    read_id(id_in_context[context]);
    id_in_context[context] = id;
    return dictionary[id].cell(0);
  }

  /// `value` is the nearest earlier one in the row, and becomes this field's.
  std::string read_number(std::size_t context, std::uint64_t& value) {
    std::uint64_t residual = 0;
    for (unsigned i = 0; i < width; ++i) residual |= std::uint64_t{planes[i].u8()} << (8 * i);
    const bool outlier = residual + 1 == std::uint64_t{1} << (8 * width);
    const std::uint64_t offset = outlier ? unzigzag(outliers.varint()) : step * unzigzag(residual);
    value = base + offset +
            (reference == 0   ? 0
             : reference == 1 ? value_in_context[context]
                              : value);
    value_in_context[context] = value;
    read_id(id_for_shape[shape_of(value)]);
    if (dictionary[id].places != 0) id_for_shape[shape_of(value)] = id;
    return dictionary[id].cell(value);
  }
};

table_field read_description(input& in, const std::vector<table_field>& earlier, std::uint64_t rows,
                             std::uint64_t& load) {
  table_field field;
  field.kind = in.u8();
  must(field.kind <= keys_kind, "a field's kind must be known");
  field.delimiter = static_cast<char>(in.u8());
  load += 64;
  if (field.kind == keys_kind) field.literals = read_list(in);
  if (field.kind == text_kind || field.kind == keys_kind) return field;

  field.parent = in.varint();
  if (field.parent != 0) {
    must(field.parent <= earlier.size() &&
             earlier[earlier.size() - field.parent].kind == symbols_kind,
         "a parent must be an earlier field of symbols");
    load += earlier[earlier.size() - field.parent].entries;
  }
  field.entries = in.varint();
  must(field.entries >= 1 && field.entries <= 61440 && field.entries <= rows,
       "a dictionary must not have too many entries, or none");
  load += field.entries * (field.kind == numbers_kind ? 8 : 1);
  field.literals = read_list(in);
  field.lows = read_list(in);
  if (field.kind == symbols_kind) return field;

  field.reference = in.u8();
  const bool has_left = std::any_of(earlier.begin(), earlier.end(), [](const table_field& each) {
    return each.kind == numbers_kind;
  });
  must(field.reference <= 1 || (field.reference == 2 && has_left), "a reference must exist");
  field.width = in.u8();
  must(field.width >= 1 && field.width <= 7, "a width must be 1 to 7");
  field.base = unzigzag(in.varint());
  field.step = in.varint();
  field.outliers = read_list(in);
  return field;
}

}  // namespace

std::uint64_t unzigzag(std::uint64_t code) { return code % 2 == 0 ? code / 2 : ~(code / 2); }

std::string digits_of(std::uint64_t value) {
  const std::string all =
      std::string(16, '0') + std::to_string(value >> 63 != 0 ? 0 - value : value);
  return all.substr(all.size() - 16);
}

number_shape shape_of(std::uint64_t value) {
  const std::string digits = digits_of(value);
  const std::size_t leading = std::min<std::size_t>(digits.find_first_not_of('0'), 16);
  const std::size_t trailing = leading == 16 ? 16 : 15 - digits.find_last_not_of('0');
  return {value >> 63 != 0, leading, std::min<std::size_t>(trailing, 7)};
}

std::string column_entry::cell(std::uint64_t value) const {
  std::string text = body + ending;
  if (places == 0) return text;
  const std::string digits = digits_of(value);
  std::size_t end = 16 - hidden;
  for (std::size_t place = body.size(); place-- > 0;) {
    if ((places >> place & 1) != 0) text[place] = digits[--end];
  }
  return text;
}

void undo_columns(std::span<std::byte> region, input& streams) {
  const std::uint64_t rows = streams.varint();
  const std::uint64_t count = streams.varint();
  must(count >= 1 && count <= 1024, "a table must have 1 to 1,024 fields");
  must(rows >= 1 && rows <= region.size() && rows * count <= region.size(),
       "a table must have rows, and no more cells than bytes");
  std::vector<table_field> fields;
  std::uint64_t load = 0;
  while (fields.size() < count) fields.push_back(read_description(streams, fields, rows, load));
  must(load <= region.size() / 8 + 16384, "the load must not be too great");
  input text = read_list(streams);
  for (table_field& field : fields) {
    if (field.kind != text_kind) field.tokens = input(streams.take(rows));
    while (field.planes.size() < field.width) field.planes.emplace_back(streams.take(rows));
  }

  std::size_t done = 0;
  for (std::uint64_t row = 0, value = 0; row < rows; ++row) {
    for (std::size_t index = 0; index < count; ++index) {
      table_field& field = fields[index];
      const std::size_t context = field.parent != 0 ? fields[index - field.parent].id : 0;
      const std::string cell = field.kind == text_kind ? read_literal(text, field.delimiter).cell(0)
                               : field.kind == keys_kind    ? field.read_key()
                               : field.kind == symbols_kind ? field.read_symbol(context)
                                                            : field.read_number(context, value);
      must(cell.size() <= region.size() - done, "the cells must not overrun the region");
      for (const char each : cell) region[done++] = static_cast<std::byte>(each);
    }
  }
  must(done == region.size(), "the cells must fill the region");
  must(text.rest().empty(), "the text must be used up");
  for (const table_field& field : fields) {
    must(
        field.literals.rest().empty() && field.lows.rest().empty() && field.outliers.rest().empty(),
        "a field's lists must be used up");
  }
}

}  // namespace entz::reference
