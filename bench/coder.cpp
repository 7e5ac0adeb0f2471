#include "coder.hpp"

#include <algorithm>
#include <stdexcept>

namespace entz::bench {

const coder& find_coder(const std::vector<coder>& coders, const std::string& name) {
  for (const coder& unit : coders) {
    if (unit.name == name) return unit;
  }
  throw std::runtime_error("unknown name '" + name + "'; try --help");
}

void append(view bytes, room out, std::size_t& size) {
  if (bytes.size() > out.size() - size) throw std::length_error("the output overflows");
  std::copy(bytes.begin(), bytes.end(), out.data() + size);
  size += bytes.size();
}

view take_line(view& text) {
  const auto end = std::find(text.begin(), text.end() - 1, std::byte{'\n'}) + 1;
  const view line(text.begin(), end);
  text = text.subspan(line.size());
  return line;
}

void require(bool success) {
  if (!success) throw std::runtime_error("its library reports a failure");
}

}  // namespace entz::bench
