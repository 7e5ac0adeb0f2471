// Chooses the errno and the wording for each kind of exception.
#include "failure.hpp"

#include <entz/error.hpp>

#include <cerrno>
#include <cstdio>
#include <new>
#include <system_error>

namespace entz::libarchive {
namespace {

int errno_for(errc code) {
  switch (code) {
    case errc::unsupported:
      return ENOTSUP;
    case errc::over_limit:
      return EFBIG;
    case errc::bad_option:
      return EINVAL;
    default:
      return EILSEQ;  // What libarchive itself gives for malformed input.
  }
}

const char* advice_for(const limit_error& caught) {
  return caught.limit() == limit_kind::output ? "; raise it with the option max-output=SIZE"
                                              : "; raise it with the option memory=SIZE";
}

}  // namespace

void throw_errno(const char* action, const std::string& name) {
  const int number = errno != 0 ? errno : EIO;
  throw io_error(number, std::string("entz: cannot ") + action + " " + name + ": " +
                             std::generic_category().message(number));
}

void throw_callback_error(archive* handle, const char* kind) {
  const char* message = archive_error_string(handle);
  if (message != nullptr) throw io_error(archive_errno(handle), message);
  throw io_error(EIO, std::string("entz: the ") + kind + " callback failed");
}

int failure::report(archive* handle) const {
  if (!*this) return ARCHIVE_OK;
  archive_set_error(handle, number_, "%s", message_.data());
  return ARCHIVE_FATAL;
}

void failure::keep_current_exception() noexcept {
  const auto keep = [this](int number, const char* prefix, const char* text,
                           const char* advice = "") {
    number_ = number != 0 ? number : EIO;
    std::snprintf(message_.data(), message_.size(), "%s%s%s", prefix, text, advice);
  };
  try {
    throw;
  } catch (const io_error& caught) {
    keep(caught.number, "", caught.what());
  } catch (const limit_error& caught) {
    keep(errno_for(caught.code()), "entz: ", caught.what(), advice_for(caught));
  } catch (const error& caught) {
    keep(errno_for(caught.code()), "entz: ", caught.what());
  } catch (const std::bad_alloc&) {
    keep(ENOMEM, "entz: ", "out of memory");
  } catch (const std::exception& caught) {
    keep(EIO, "entz: ", caught.what());
  } catch (...) {
    keep(EIO, "entz: ", "a callback threw an exception");
  }
}

}  // namespace entz::libarchive
