// Whether a set of codewords can be read back: the prefix test, and Sardinas and Patterson's.
#include <entz/codes.hpp>

#include <algorithm>
#include <array>
#include <string_view>
#include <unordered_set>

namespace entz {
namespace {

struct word {
  std::string_view text;
  std::size_t index;
};

/// In this order, the words that start with a given one follow it directly.
std::vector<word> sorted_words(const std::vector<std::string>& words) {
  std::vector<word> sorted;
  sorted.reserve(words.size());
  for (const std::string& text : words) sorted.push_back({text, sorted.size()});
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const word& a, const word& b) { return a.text < b.text; });
  return sorted;
}

/// Calls `visit` with each word that is a prefix of `text`, and each that has it as a prefix.
template <class Visit>
void for_each_overlap(std::span<const word> words, std::string_view text, const Visit& visit) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    for (; !words.empty() && words[0].text.size() == at; words = words.subspan(1)) visit(words[0]);
    const auto order = [&](const word& other) { return other.text.compare(at, 1, text, at, 1); };
    const auto begin = std::partition_point(words.begin(), words.end(),
                                            [&](const word& other) { return order(other) < 0; });
    words = {begin, std::partition_point(begin, words.end(),
                                         [&](const word& other) { return order(other) == 0; })};
    if (words.empty()) return;
  }
  for (const word& longer : words) visit(longer);
}

/// Two readings of one text, of which one is ahead by `dangling`.
struct race {
  std::string_view dangling;
  /// Which reading, 0 or 1, is behind.
  bool behind;
  /// The race that this one continues by giving `added` to the reading that was behind. The first
  /// word of reading 0 continues nothing, and names itself.
  std::size_t previous;
  std::size_t added;
};

ambiguity retrace(const std::vector<race>& races, const std::vector<std::string>& words) {
  std::array<std::vector<std::size_t>, 2> readings;
  std::size_t at = races.size() - 1;
  for (; races[at].previous != at; at = races[at].previous) {
    readings[races[races[at].previous].behind].push_back(races[at].added);
  }
  readings[0].push_back(races[at].added);
  ambiguity found{
      {}, {readings[0].rbegin(), readings[0].rend()}, {readings[1].rbegin(), readings[1].rend()}};
  for (const std::size_t index : found.first) found.text += words[index];
  return found;
}

}  // namespace

bool is_prefix_free(const std::vector<std::string>& words) {
  const std::vector<word> sorted = sorted_words(words);
  if (!sorted.empty() && sorted[0].text.empty()) return false;
  return std::adjacent_find(sorted.begin(), sorted.end(), [](const word& a, const word& b) {
           return b.text.starts_with(a.text);
         }) == sorted.end();
}

bool is_uniquely_decodable(const std::vector<std::string>& words) { return !find_ambiguity(words); }

std::optional<ambiguity> find_ambiguity(const std::vector<std::string>& words) {
  const std::vector<word> sorted = sorted_words(words);
  if (!sorted.empty() && sorted[0].text.empty()) {
    const std::size_t empty = sorted[0].index;
    return ambiguity{{}, {empty}, {empty, empty}};
  }

  // Two readings part where one takes a word that is a prefix of the other's.
  std::vector<race> races;
  for (std::size_t i = 0; i + 1 < sorted.size(); ++i) {
    if (sorted[i + 1].text.starts_with(sorted[i].text)) {
      races.push_back({sorted[i].text, true, races.size(), sorted[i].index});
    }
  }

  // Breadth first, so the example has the fewest codewords of any.
  std::unordered_set<std::string_view> seen;
  for (std::size_t at = 0; at < races.size(); ++at) {
    const race now = races[at];
    std::optional<race> level;
    for_each_overlap(sorted, now.dangling, [&](const word& next) {
      const bool opening = now.previous == at;
      if (opening && (next.index == now.added || next.text.size() < now.dangling.size())) return;
      const bool overtakes = next.text.size() > now.dangling.size();
      const race after{
          overtakes ? next.text.substr(now.dangling.size()) : now.dangling.substr(next.text.size()),
          now.behind != overtakes, at, next.index};
      if (after.dangling.empty()) level = after;
      if (seen.insert(after.dangling).second) races.push_back(after);
    });
    if (level) {
      races.push_back(*level);
      return retrace(races, words);
    }
  }
  return std::nullopt;
}

}  // namespace entz
