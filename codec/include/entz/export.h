/* Marks the names that the shared libraries export. */
#pragma once

#define ENTZ_API __attribute__((visibility("default")))
