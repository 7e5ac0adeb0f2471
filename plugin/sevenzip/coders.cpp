// The two coders: their settings, and the ways in which 7-Zip drives them.
#include "coders.hpp"

#include <entz/codec.hpp>

#include <algorithm>
#include <atomic>
#include <limits>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <string>

#include "common/option_text.hpp"
#include "failure.hpp"
#include "pump.hpp"

namespace entz::sevenzip {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

std::uint64_t limit_from(const std::uint64_t* size) { return size != nullptr ? *size : unlimited; }

/// A decoder's output, held to the size that the archive declares.
class sized_output {
 public:
  /// With `must_reach_end`, the stream has to end at `size`. Otherwise it is left there.
  sized_output(const decode_options& settings, in_stream& in, std::uint64_t in_limit,
               progress* meter, std::uint64_t size, bool must_reach_end)
      : source_(settings, in, in_limit, meter), left_(size), must_reach_end_(must_reach_end) {}

  /// At most `most` bytes, valid until the next call. Empty at the end.
  std::span<const std::byte> next(std::uint64_t most = unlimited) {
    if (left_ == 0 && !must_reach_end_) return {};
    if (run_.empty()) run_ = source_.next();
    if (left_ != unlimited && run_.empty() != (left_ == 0)) throw stop{result::data_error};
    const auto part = run_.first(std::min<std::uint64_t>({run_.size(), left_, most}));
    run_ = run_.subspan(part.size());
    if (left_ != unlimited) left_ -= part.size();
    return part;
  }

  [[nodiscard]] bool at_declared_end() const { return left_ == 0; }
  void heed(result code) { source_.heed(code); }

 private:
  pump<decoder> source_;
  std::span<const std::byte> run_;
  std::uint64_t left_;
  bool must_reach_end_;
};

template <class Source>
void copy_all(Source&& source, out_stream& out) {
  for (auto run = source.next(); !run.empty(); run = source.next()) {
    while (!run.empty()) {
      const auto size = static_cast<std::uint32_t>(std::min<std::size_t>(run.size(), 1 << 30));
      std::uint32_t done = 0;
      source.heed(out.write(run.data(), size, &done));
      if (done == 0) throw stop{result::failed};
      run = run.subspan(done);
    }
  }
}

/// Reference counting and interface lookup for the final class `Self`.
template <class Self, class... Interfaces>
class object : public coder, public Interfaces... {
 public:
  static result create(const guid* wanted, void** out) noexcept {
    *out = nullptr;
    auto* const self = new (std::nothrow) Self;
    if (self == nullptr) return result::out_of_memory;
    const result code = self->query(wanted, out);
    if (code != result::ok) delete self;
    return code;
  }

  result query(const guid* wanted, void** out) noexcept final {
    *out = *wanted == unknown::id || *wanted == coder::id ? static_cast<coder*>(this) : nullptr;
    ((*out = *wanted == Interfaces::id ? static_cast<Interfaces*>(this) : *out), ...);
    if (*out == nullptr) return result::no_interface;
    add_reference();
    return result::ok;
  }

  std::uint32_t add_reference() noexcept final { return ++references_; }

  std::uint32_t release() noexcept final {
    const std::uint32_t left = --references_;
    if (left == 0) delete static_cast<Self*>(this);
    return left;
  }

 private:
  std::atomic<std::uint32_t> references_ = 0;
};

class encoding final : public object<encoding, takes_properties, takes_threads> {
 public:
  result code(in_stream* in, out_stream* out, const std::uint64_t* in_size, const std::uint64_t*,
              progress* meter) noexcept override {
    return at_boundary(
        [&] { copy_all(pump<encoder>(settings_, *in, limit_from(in_size), meter), *out); });
  }

  result set_properties(const coder_property* ids, const variant* values,
                        std::uint32_t count) noexcept override {
    return at_boundary([&] {
      for (std::uint32_t i = 0; i < count; ++i) set(ids[i], values[i]);
      // The text comes last, so that it wins over 7-Zip's own switches and defaults.
      for (std::uint32_t i = 0; i < count; ++i) {
        if (ids[i] == coder_property::filter) common::parse_options(text(values[i]), settings_);
      }
      const encoder check(settings_);
    });
  }

  result set_threads(std::uint32_t count) noexcept override {
    settings_.threads = count;
    return result::ok;
  }

 private:
  static std::uint64_t number(const variant& value) {
    if (value.type == variant::kind::u32) return value.u32;
    if (value.type == variant::kind::u64) return value.u64;
    throw stop{result::invalid_argument};
  }

  static std::string text(const variant& value) {
    if (value.type != variant::kind::string) throw stop{result::invalid_argument};
    std::string narrow;
    for (const wchar_t letter : std::wstring_view(static_cast<const wchar_t*>(value.string))) {
      narrow += static_cast<std::uint32_t>(letter) < 128 ? static_cast<char>(letter) : '?';
    }
    return narrow;
  }

  void set(coder_property id, const variant& value) {
    switch (id) {
      case coder_property::level:
        // 7-Zip's level 0 means no compression.
        settings_.method = number(value) == 0 ? method::stored : method::automatic;
        settings_.level = static_cast<int>(std::clamp<std::uint64_t>(number(value), 1, 9));
        break;
      case coder_property::threads:
        settings_.threads = static_cast<unsigned>(number(value));
        break;
      case coder_property::dictionary_size:
        // Matches stay within a block. Scripts written for LZMA often ask for more than one holds.
        settings_.block_size = std::min<std::uint64_t>(number(value), 64 << 20);
        break;
      case coder_property::block_size:
        settings_.block_size = number(value);
        break;
      case coder_property::memory_size:
      case coder_property::memory_limit:
        settings_.memory_limit = number(value);
        break;
      default:
        break;
    }
  }

  options settings_;
};

class decoding final : public object<decoding, takes_threads, takes_finish_mode, takes_memory_limit,
                                     in_stream, takes_input, takes_output_size> {
 public:
  result code(in_stream* in, out_stream* out, const std::uint64_t* in_size,
              const std::uint64_t* out_size, progress* meter) noexcept override {
    return at_boundary([&] {
      copy_all(sized_output(settings_, *in, limit_from(in_size), meter, limit_from(out_size),
                            must_reach_end_),
               *out);
    });
  }

  result set_input(in_stream* in) noexcept override {
    if (in != nullptr) in->add_reference();
    output_.reset();
    input_.reset(in);
    return result::ok;
  }

  result release_input() noexcept override { return set_input(nullptr); }

  result set_output_size(const std::uint64_t* size) noexcept override {
    output_.reset();
    output_size_ = limit_from(size);
    read_result_ = result::ok;
    return result::ok;
  }

  result read(void* buffer, std::uint32_t size, std::uint32_t* done) noexcept override {
    if (done != nullptr) *done = 0;
    if (size == 0 || read_result_ != result::ok) return read_result_;
    read_result_ = at_boundary([&] {
      if (!input_) throw stop{result::failed};
      if (!output_)
        output_.emplace(settings_, *input_, unlimited, nullptr, output_size_, must_reach_end_);
      const auto run = output_->next(size);
      std::copy(run.begin(), run.end(), static_cast<std::byte*>(buffer));
      if (done != nullptr) *done = static_cast<std::uint32_t>(run.size());
      // The reader has all that it expects and will not ask again, so the end is checked now.
      if (output_->at_declared_end()) output_->next();
    });
    return read_result_;
  }

  result set_threads(std::uint32_t count) noexcept override {
    settings_.threads = count;
    return result::ok;
  }

  result set_finish_mode(std::uint32_t must_reach_end) noexcept override {
    must_reach_end_ = must_reach_end != 0;
    return result::ok;
  }

  // Unless the user gives a limit, 7-Zip passes a large share of the machine's memory. When it
  // repacks a solid block, to delete or update a file, it passes 0.
  result set_memory_limit(std::uint64_t bytes) noexcept override {
    settings_.memory_limit = bytes == 0 ? default_memory_limit : bytes;
    return result::ok;
  }

 private:
  struct releaser {
    void operator()(in_stream* in) const { in->release(); }
  };

  decode_options settings_;
  bool must_reach_end_ = false;

  // For read().
  std::unique_ptr<in_stream, releaser> input_;
  std::uint64_t output_size_ = unlimited;
  std::optional<sized_output> output_;
  result read_result_ = result::ok;
};

}  // namespace

result create_encoder(const guid* wanted, void** out) noexcept {
  return encoding::create(wanted, out);
}

result create_decoder(const guid* wanted, void** out) noexcept {
  return decoding::create(wanted, out);
}

}  // namespace entz::sevenzip
