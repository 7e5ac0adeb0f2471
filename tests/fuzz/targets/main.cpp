// The libFuzzer program. Beside libFuzzer's own options, it takes:
//   --list          print the targets' names
//   --target=NAME   the one to run
//   --seeds=FOLDER  first write its seeds there
//   --seconds=N     stop after that much CPU time
#include <array>
#include <csignal>
#include <ctime>
#include <fstream>

#include "fuzz/targets/target.hpp"

namespace entz::fuzz {
namespace {

constexpr std::array targets = {&frame_target,          &index_target,      &recovery_target,
                                &huffman_target,        &arithmetic_target, &lz_target,
                                &mixing_target,         &round_trip_target, &transformed_target,
                                &transform_rows_target, &repeats_target,    &parts_target};
constexpr unsigned seed_count = 48;

const target* chosen = nullptr;
std::clock_t cpu_limit = 0;

std::string option(std::span<char*> arguments, std::string_view prefix) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(prefix)) return std::string(argument.substr(prefix.size()));
  }
  return "";
}

void write_seeds(const std::string& folder) {
  for (unsigned number = 0; number < seed_count; ++number) {
    std::ofstream file(folder + "/seed-" + std::to_string(number), std::ios::binary);
    require((file << test::to_string(chosen->seed(number))).flush().good(), "seeds can be written");
  }
}

void start(std::span<char*> arguments) {
  if (arguments.back() == std::string_view("--list")) {
    for (const target* each : targets) std::puts(each->name);
    std::exit(0);
  }
  for (const target* each : targets) {
    if (each->name == option(arguments, "--target=")) chosen = each;
  }
  if (chosen == nullptr) {
    std::fputs("Give --target=NAME, with a name from --list.\n", stderr);
    std::exit(2);
  }
  if (const std::string folder = option(arguments, "--seeds="); !folder.empty())
    write_seeds(folder);
  cpu_limit = std::atol(option(arguments, "--seconds=").c_str()) * CLOCKS_PER_SEC;
}

}  // namespace
}  // namespace entz::fuzz

// libFuzzer looks this one up by name.
extern "C" [[gnu::visibility("default")]] int LLVMFuzzerInitialize(int* count, char*** arguments) {
  entz::fuzz::start({*arguments, static_cast<std::size_t>(*count)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace entz::fuzz;
  chosen->check(script(std::as_bytes(std::span(data, size))));
  // libFuzzer's own limit is by the clock, which says little on a busy machine. It takes this
  // signal as a request to stop.
  if (cpu_limit != 0 && std::clock() > cpu_limit) std::raise(SIGUSR1);
  return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

// Coverage soon stops rewarding valid inputs, and it is they that go deepest. So new seeds keep
// coming.
extern "C" [[gnu::visibility("default")]] std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data,
                                                                              std::size_t size,
                                                                              std::size_t room,
                                                                              unsigned number) {
  using namespace entz::fuzz;
  if (number % 13 != 0) return LLVMFuzzerMutate(data, size, room);
  const bytes seed = entz::test::slice(chosen->seed(number), 0, room);
  std::ranges::copy(seed, reinterpret_cast<std::byte*>(data));
  return seed.size();
}
