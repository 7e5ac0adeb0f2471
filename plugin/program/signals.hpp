// The state that the process inherits, and what it does on a fatal signal.
#pragma once

namespace entz::program {

/// Call it first. It sets up signals, and fills any closed standard descriptor so that no file
/// of ours takes its number.
void prepare_process();

/// Names the one file that must not outlive the process, or none. `path` is read by the handler.
void remove_on_signal(const char* path);

/// Whether a write to a pipe that has no reader ends the process, as at first, or only fails.
void die_of_broken_pipes(bool wanted);

}  // namespace entz::program
