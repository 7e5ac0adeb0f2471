/* A user's C program: prints its argument, once that has been compressed and decompressed. */
#include <entz/entz.h>
#include <stdio.h>
#include <string.h>

int main(int count, char** words) {
  if (count != 2) return 2;
  char packed[256];
  char plain[128];
  size_t size = 0;
  if (entz_compress(words[1], strlen(words[1]), packed, sizeof packed, &size, NULL) != ENTZ_OK ||
      entz_decompress(packed, size, plain, sizeof plain, &size, NULL) != ENTZ_OK) {
    fprintf(stderr, "echo: %s\n", entz_error_message());
    return 1;
  }
  printf("%.*s\n", (int)size, plain);
  return 0;
}
