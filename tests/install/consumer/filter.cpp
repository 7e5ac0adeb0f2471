// A user's Boost program: compresses standard input, or with an argument decompresses it.
#include <entz/filter.hpp>

#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/filtering_stream.hpp>
#include <iostream>

int main(int count, char**) try {
  boost::iostreams::filtering_istream in;
  if (count > 1) {
    in.push(entz::decompressor());
  } else {
    in.push(entz::compressor());
  }
  in.push(std::cin);
  boost::iostreams::copy(in, std::cout);
  return std::cout.flush() ? 0 : 1;
} catch (const std::exception& failure) {
  std::cerr << failure.what() << '\n';
  return 1;
}
