/* A user's libarchive program: `pack ARCHIVE FOLDER` writes the folder as a .tar.entz. */
#include <archive.h>
#include <archive_entry.h>
#include <entz/archive.h>
#include <stdio.h>
#include <stdlib.h>

static la_ssize_t checked(struct archive* archive, la_ssize_t result) {
  if (result < 0) {
    fprintf(stderr, "pack: %s\n", archive_error_string(archive));
    exit(1);
  }
  return result;
}

int main(int count, char** words) {
  if (count != 3) return 2;
  struct archive* out = archive_write_new();
  checked(out, archive_write_set_format_pax_restricted(out));
  checked(out, entz_archive_write_open_filename(out, words[1], "level=3"));

  struct archive* disk = archive_read_disk_new();
  checked(disk, archive_read_disk_open(disk, words[2]));
  struct archive_entry* entry = NULL;
  while (checked(disk, archive_read_next_header(disk, &entry)) != ARCHIVE_EOF) {
    checked(disk, archive_read_disk_descend(disk));
    checked(out, archive_write_header(out, entry));
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    char buffer[1 << 16];
    la_ssize_t size = 0;
    while ((size = checked(disk, archive_read_data(disk, buffer, sizeof buffer))) > 0) {
      checked(out, archive_write_data(out, buffer, (size_t)size));
    }
  }
  checked(out, entz_archive_write_close(out));
  archive_write_free(out);
  archive_read_free(disk);
  return 0;
}
