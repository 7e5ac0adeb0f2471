// What entz aims for, and whether a run met it.
#include <algorithm>

#include "report.hpp"

namespace entz::bench {
namespace {

/// Ratios to the peer; 0 where there is no target.
struct goal {
  const char* coder;
  const char* peer;
  double size = 0;
  double worst_size = 0;
  double weights_size = 0;
  double encode = 0;
  double decode = 0;
  double memory_mib = 0;
};

constexpr goal goals[] = {
    {"entz-1", "huff0", 0, 1.01, 0, 1.0, 2.0, 16},
    {"entz-1", "zstd-3", 0, 0, 0.92},
    {"arith-0", "hts-0", 1.01, 0, 0, 2.0, 2.0, 16},
    {"arith-1", "hts-1", 1.01, 0, 0, 2.0, 2.0, 16},
    {"entz-3", "zstd-3", 0.97, 1.03, 0, 0.8, 1.3, 64},
    {"entz-6", "zstd-9", 0.97, 0, 0, 0.7, 1.3, 128},
    {"entz-7", "xz-6", 0.95, 0, 0, 2.0, 0, 128},
    {"entz-9", "xz-6", 0.85, 0, 0, 0.6, 0, 512},
    {"entz-1-T2", "entz-1", 0, 0, 0, 1.7, 1.6},
    {"entz-3-T2", "entz-3", 0, 0, 0, 1.7, 1.6},
    {"entz-6-T2", "entz-6", 0, 0, 0, 1.7, 1.6},
    {"boost", "stream-1", 0, 0, 0, 0.8, 0.8},
    {"libarchive", "stream-1", 0, 0, 0, 0.8, 0.8},
};

// Where the aim is equality, these allow for the noise in one timing and in a page count.
constexpr double timing_noise = 0.1;
constexpr double memory_noise_mib = 1;

class verdicts {
 public:
  void about(const std::string& coder, const std::string& peer) { subject_ = {coder, peer}; }

  void at_most(const char* what, double value, double bound, const char* unit = "x") {
    if (bound > 0) add(what, "<= ", value, bound, unit, value <= bound);
  }
  void at_least(const char* what, double value, double bound) {
    if (bound > 0) add(what, ">= ", value, bound, "x", value >= bound);
  }

  [[nodiscard]] const table& rows() const { return rows_; }

 private:
  void add(const char* what, const char* relation, double value, double bound,
           const std::string& unit, bool met) {
    const bool ratio = unit == "x";
    rows_.push_back({subject_.first, subject_.second, what, met ? "met" : "MISSED",
                     fixed(value, ratio ? 3 : 1) + unit,
                     relation + fixed(bound, ratio ? 2 : 0) + unit});
  }

  std::pair<std::string, std::string> subject_;
  table rows_{{"Coder", "Against", "Measure", "Result", "Measured", "Target"}};
};

void judge(const plan& wanted, const goal& aim, const results& found, verdicts& out) {
  const std::vector<result>& ours = found.at(aim.coder);
  const std::vector<result>& theirs = found.at(aim.peer);
  const auto ratio = [&](measure which) {
    return geometric_mean(ours, which) / geometric_mean(theirs, which);
  };
  double worst = 0;
  double worst_weights = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    const double size = ours[i].size / theirs[i].size;
    worst = std::max(worst, size);
    if (wanted.inputs[i].name.starts_with("weights")) worst_weights = std::max(worst_weights, size);
  }
  out.about(aim.coder, aim.peer);
  out.at_most("size", ratio(&result::size), aim.size);
  out.at_most("size, worst file", worst, aim.worst_size);
  if (worst_weights > 0) out.at_most("size, model weights", worst_weights, aim.weights_size);
  out.at_least("encode", ratio(&result::encode), aim.encode);
  out.at_least("decode", ratio(&result::decode), aim.decode);
  if (aim.encode > 0 && aim.decode == 0) {
    out.about(aim.coder, "its encoding");
    out.at_least("decode",
                 geometric_mean(ours, &result::decode) / geometric_mean(ours, &result::encode),
                 1 - timing_noise);
  }
}

void judge_level_order(const results& found, verdicts& out) {
  const auto name = [](int level) { return "entz-" + std::to_string(level); };
  double worst = 0;
  for (int level = 2; level <= 9; ++level) {
    if (!found.contains(name(level)) || !found.contains(name(level - 1))) continue;
    worst = std::max(worst, geometric_mean(found.at(name(level)), &result::size) /
                                geometric_mean(found.at(name(level - 1)), &result::size));
  }
  out.about("each level", "the one below");
  if (worst > 0) out.at_most("size, worst step", worst, 1);
}

}  // namespace

void choose_peers(std::set<std::string>& chosen) {
  const std::set<std::string> asked = chosen;
  for (const goal& aim : goals) {
    if (asked.contains(aim.coder)) chosen.insert(aim.peer);
  }
}

std::string report_targets(const plan& wanted, const findings& found) {
  verdicts out;
  for (const goal& aim : goals) {
    const results& timed = found.whole.contains(aim.coder) ? found.whole : found.starts;
    if (timed.contains(aim.coder) && timed.contains(aim.peer)) judge(wanted, aim, timed, out);
    if (found.joined.contains(aim.coder) && found.joined.contains(aim.peer)) {
      const result& ours = found.joined.at(aim.coder)[0];
      const result& theirs = found.joined.at(aim.peer)[0];
      out.at_least("encode, inputs joined", ours.encode / theirs.encode, aim.encode);
      out.at_least("decode, inputs joined", ours.decode / theirs.decode, aim.decode);
    }
    if (found.once.contains(aim.coder)) {
      out.about(aim.coder, "");
      out.at_most("peak memory", found.once.at(aim.coder).peak / 0x1p20, aim.memory_mib, " MiB");
    }
  }
  judge_level_order(found.overview(), out);
  for (const auto& [name, tenfold] : found.tenfold) {
    const footprint& once = found.once.at(name);
    out.about(name, "itself");
    out.at_most("time, ten times the input", tenfold.seconds / once.seconds,
                10 * (1 + timing_noise));
    out.at_most("more memory for that", std::max(0.0, tenfold.peak - once.peak) / 0x1p20,
                memory_noise_mib, " MiB");
  }
  return render("Targets", out.rows(), 4);
}

}  // namespace entz::bench
