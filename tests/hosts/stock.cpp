// Lays out the sample tree and the private copy of 7-Zip.
#include "hosts/stock.hpp"

#include <filesystem>

namespace entz::test {

namespace fs = std::filesystem;

stock_folder::stock_folder() {
  write_file(*this / "src/a.txt", text(200'000));
  write_file(*this / "src/deep/b.bin", noise(100'000));
  write_file(*this / "src/deep/c.txt", text(300'000, 2));
  write_file(*this / "src/empty", "");
  write_file(*this / "src/run.sh", "echo hello\n");
  fs::permissions(*this / "src/run.sh", fs::perms(0755));
  fs::create_symlink("a.txt", *this / "src/link");

  fs::create_directories(*this / "7zip/Codecs");
  const fs::path home = fs::exists("/usr/lib/7zip/7z") ? "/usr/lib/7zip" : "/usr/lib/p7zip";
  fs::create_symlink(home / "7z", *this / "7zip/7z");
  fs::create_symlink(home / "7z.so", *this / "7zip/7z.so");
  fs::create_symlink(ENTZ_LIB_DIR "/entz-7z.so", *this / "7zip/Codecs/entz-7z.so");
}

outcome stock_folder::script(const std::string& text) const {
  return run("set -e\nsanitized() { LD_PRELOAD=" + quote(ENTZ_SANITIZER_RUNTIME) +
             " ASAN_OPTIONS=detect_leaks=0:alloc_dealloc_mismatch=0 command \"$@\"; }\n"
             "with-entz() { sanitized with-entz \"$@\"; }\n"
             "7z() { sanitized " +
             quote((*this / "7zip/7z").string()) + " \"$@\"; }\n" + text);
}

}  // namespace entz::test
