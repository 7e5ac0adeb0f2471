// No use of the command loses data, or leaves a partial file that looks finished.
#include <csignal>

#include "program/command.hpp"

namespace entz::test {
namespace {

/// Each C library has its own.
std::string words_for(int number) { return std::generic_category().message(number); }

/// Starts `entz FLAGS` on a pipe that descriptor 3 holds open, and waits for its temporary file.
/// Job control is on, since without it a background command would ignore SIGINT.
std::string start_slow(const std::string& flags, const std::string& command = "entz") {
  return await_function + "ulimit -c 0; mkfifo pipe; set -m; " + command + " pipe " + flags +
         " & set +m; exec 3>pipe; rm pipe; cat a >&3; await 'compgen -G \".entz-*\" >/dev/null'; ";
}

/// Runs `entz FLAGS` with one system call made to fail.
std::string with_fault(const std::string& fault, const std::string& flags) {
  return "strace -f -o /dev/null -e inject=" + fault + " entz " + flags;
}

TEST_F(Command, OverwritesOnlyWithForce) {
  ok("echo old >z; ln -s nowhere a.entz");
  says(1, "entz -d z.entz", "z: already exists; use -f");
  says(1, "entz a -o z", "z: already exists");
  says(1, "entz a", "a.entz: already exists");
  EXPECT_EQ(read_text(folder / "z"), "old\n");
  ok("entz -df z.entz; cmp a z");
}

TEST_F(Command, KeepsAFileThatAppearsWhileItWorks) {
  says(1, start_slow("-o out") + "echo new >out; exec 3>&-; wait $!", "out: already exists");
  EXPECT_EQ(read_text(folder / "out"), "new\n");
  EXPECT_EQ(files(), "a out z.entz");
}

TEST_F(Command, ADamagedInputLeavesTheOldOutputAndItself) {
  write_damaged("bad.entz");
  ok("echo old >bad");
  says(1, "entz -df --rm bad.entz", "bad.entz: ");
  EXPECT_EQ(read_text(folder / "bad"), "old\n");
  EXPECT_EQ(files(), "a bad bad.entz z.entz");
}

TEST_F(Command, NeverWritesOverItsInput) {
  ok("ln -s a soft; ln a hard; ln -s a a.entz");
  for (const char* flags : {"a -o a", "a -o ./soft", "soft -o hard", "-o a <a", "-c a >>a", "a"}) {
    says(1, std::string("entz -f --rm ") + flags, "is both the input and the output");
  }
  EXPECT_TRUE(read_file(folder / "a") == plain);
  EXPECT_EQ(files(), "a a.entz hard soft z.entz");
}

TEST_F(Command, OutputIsPrivateAndNamelessUntilItIsComplete) {
  EXPECT_EQ(ok("umask 022; " + start_slow("-o out") +
               "stat -c %a .entz-*; test ! -e out; exec 3>&-; wait $!; stat -c %a out"),
            "600\n644\n");
}

TEST_F(Command, OutputTakesTheInputsModeAndNanosecondTime) {
  EXPECT_EQ(ok("chmod 751 a; touch -d @981173106.123456789 a; entz --rm a; entz -d a.entz;"
               "stat -c '%a %.9Y' a a.entz"),
            "751 981173106.123456789\n751 981173106.123456789\n");
}

TEST_F(Command, ReplacingAPrivateFileFromAPipeKeepsItPrivate) {
  EXPECT_EQ(ok("umask 022; touch out; chmod 600 out; cat a | entz -fo out; stat -c %a out"),
            "600\n");
}

TEST_F(Command, ASignalLeavesNothingBehind) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    says(128 + signal, start_slow("-o out") + "kill -" + std::to_string(signal) + " $!; wait $!",
         "");
    EXPECT_EQ(files(), "a z.entz");
  }
}

TEST_F(Command, SurvivesAHangUpUnderNohup) {
  ok("trap '' HUP; " + start_slow("-o out") +
     "kill -HUP $!; exec 3>&-; wait $!; entz -dc out | cmp - a");
}

TEST_F(Command, AFileSizeLimitLeavesNothingBehind) {
  says(1, "ulimit -f 8; entz --rm a", "a.entz: File too large");
  says(1, "ulimit -f 8; entz -d --rm z.entz", "z: File too large");
  EXPECT_EQ(files(), "a z.entz");
}

TEST_F(Command, ReportsAFullOrClosedOutputInEveryMode) {
  for (const std::string flags : {"-c a", "-c /dev/null", "-dc z.entz", "-dcf a", "-l z.entz",
                                  "--analyze /dev/null", "--help", "-d --range=0:1 z.entz"}) {
    says(1, "entz " + flags + " >/dev/full", "(stdout): No space left on device");
    says(1, "entz " + flags + " >&-", "(stdout): Bad file descriptor");
  }
  says(1, "entz -o out <&-", "(stdin): Bad file descriptor");
  EXPECT_EQ(files(), "a z.entz");
}

TEST_F(Command, WritesPipesAndDevicesInPlace) {
  ok("mkfifo out; entz -d <out >copy & entz -f a -o out; wait $!; cmp a copy; test -p out");
  ok("ln -s /dev/null null; entz a -o null; test -L null");
  // The shell's own descriptor is used, so what it wrote before is kept.
  ok("{ echo start; entz -d z.entz -o /dev/stdout; } >both; cmp both <(echo start; cat a)");
  says(1, "mkdir folder; entz -f a -o folder", "folder: Is a directory");
  says(1, "entz a -o missing/out", "missing/out: No such file");
}

TEST_F(Command, FollowsALinkOnlyIfTheUserNamedIt) {
  ok("echo old >target; ln -s target z; entz -df z.entz; test ! -L z");
  EXPECT_EQ(read_text(folder / "target"), "old\n");
  ok("ln -s target link; entz -df z.entz -o link; test -L link; cmp a target");
}

TEST_F(Command, HandlesTheLongestNames) {
  const std::string name(250, 'n');
  ok("mv a " + name + "; entz --rm " + name + "; entz -d " + name + ".entz");
  says(1, "entz -f " + name + ".entz", words_for(ENAMETOOLONG));
}

TEST_F(Command, RemovesTheInputWhenAsked) {
  ok("entz --rm a; entz -d --rm z.entz; entz --rm -k z");
  EXPECT_EQ(files(), "a.entz z z.entz");
}

TEST_F(Command, KeepsTheInputUnlessAWholeFileReplacesIt) {
  ok("ln -s /dev/null null; ln -s a link");
  for (const char* flags : {"-c a >/dev/null", "-t z.entz", "-dc z.entz >copy", "a -o null",
                            "-d --range=0:9 z.entz -o part", "-d --recover z.entz"}) {
    says(0, std::string("entz --rm ") + flags, ": kept");
  }
  says(2, "entz --rm link", "link: is a symbolic link");
  EXPECT_EQ(files(), "a copy link null part z z.entz");
}

TEST_F(Command, NativeSyncsTheFileAndItsFolderBeforeRemovingTheInput) {
  EXPECT_EQ(ok("strace -e 'trace=/^(fsync|rename|unlink)' entz --rm a 2>&1 |"
               "grep -oE '^(fsync|rename|unlink)'"),
            "fsync\nrename\nfsync\nunlink\n");
}

TEST_F(Command, NativeKeepsTheInputAfterAnyFailedStep) {
  says(1, with_fault("read:error=EIO -P \"$PWD/a\"", "--rm a"), "a: " + words_for(EIO));
  says(1, with_fault("write:error=ENOSPC:when=1", "--rm a"), "a.entz: No space left");
  says(1, with_fault("fsync:error=EIO", "--rm a"), "a.entz: " + words_for(EIO));
  says(1, with_fault("renameat2:error=EIO", "--rm a"), "a.entz: " + words_for(EIO));
  // The close that matters is the last one before the rename.
  const std::string closes = ok(
      "strace -e trace=close,renameat2 entz a 2>&1 | awk '/^rename/ { printf NR - 1 }'; rm a.entz");
  says(1, with_fault("close:error=EDQUOT:when=" + closes, "--rm a"),
       "a.entz: " + words_for(EDQUOT));
  EXPECT_EQ(files(), "a z.entz");

  says(2, with_fault("fchmod:error=EPERM", "--rm a"), "a: kept because of the warning");
  says(1, with_fault("fsync:error=EIO:when=2", "-f --rm a"), "a.entz: cannot sync its folder");
  EXPECT_EQ(files(), "a a.entz z.entz");
}

TEST_F(Command, NativeGrantsNoRightsToAnotherOwnerOrGroup) {
  EXPECT_EQ(ok("chmod 6774 a; " + with_fault("fchown:error=EPERM", "a") + "; stat -c %a a.entz"),
            "744\n");
}

TEST_F(Command, NativeWorksWhereRenameCannotRefuseToReplace) {
  // The second file system has no hard links either.
  for (const std::string faults : {"", " -e inject=/^link:error=EPERM"}) {
    const std::string command = with_fault("renameat2:error=EINVAL:when=1" + faults, "");
    ok(command + "a; entz -t a.entz; test $(stat -c %h a.entz) = 1; rm a.entz");
    says(1, start_slow("-o out", command) + "echo new >out; exec 3>&-; wait $!",
         "out: already exists");
    EXPECT_EQ(ok("cat out; rm out"), "new\n");
    EXPECT_EQ(files(), "a z.entz");
  }
}

TEST_F(Command, WaitsForALeaseOnItsInput) {
  // Perl takes a write lease (F_SETLEASE is 1024), and gives it up when it is asked to.
  EXPECT_EQ(ok(await_function +
               R"(perl -MFcntl -e 'open F, "+<a"; $SIG{IO} = sub { print "asked"; exit };
                    fcntl F, 1024, F_WRLCK or die $!; open G, ">leased"; sleep 20' &
                  await 'test -e leased'; entz a; wait; entz -dc a.entz | cmp - a)"),
            "asked");
}

TEST_F(Command, GivesNobodyAccessThatTheInputsAclDenies) {
  const std::string acl = "user::rw-\nuser:1234:rw-\ngroup::---\nmask::rw-\nother::---\n\n";
  ok("chmod 600 a; setfacl -m u:1234:rw a; entz a; entz -d a.entz -o b");
  EXPECT_EQ(ok("getfacl -cn a.entz b"), acl + acl);
  // Data from a pipe has no ACL, so the file that it replaces keeps its own.
  EXPECT_EQ(ok("cat a | entz -fo b; getfacl -cn b"), acl);
}

TEST_F(Command, NativeKeepsAnOutputPrivateIfItCannotHaveTheAcl) {
  ok("chmod 644 a; setfacl -m u:1234:- a");
  for (const std::string call : {"fgetxattr", "fsetxattr", "fchown"}) {
    EXPECT_EQ(ok(with_fault(call + ":error=EPERM", "-f a") + "; stat -c %a a.entz"), "600\n")
        << call;
  }
}

TEST_F(Command, AFoldersDefaultAclAppliesOnlyToDataFromAPipe) {
  ok("umask 022; mkdir shared; setfacl -dm u:1234:rw,o::- shared; chmod 640 a;"
     "entz a -o shared/copy; cat a | entz -o shared/piped; : >shared/by-shell");
  EXPECT_EQ(ok("getfacl -cn shared/copy"), ok("getfacl -cn a"));
  EXPECT_EQ(ok("getfacl -cn shared/piped"), ok("getfacl -cn shared/by-shell"));
}

TEST_F(Command, NativeKeepsAnInputThatGrewMeanwhile) {
  // The command stops itself at its first sync, when it has read everything.
  says(2,
       await_function +
           "strace -f -o trace -e inject=fsync:signal=STOP:when=1 entz --rm a &"
           "await 'grep -qs \"stopped by\" trace'; echo more >>a;"
           "kill -CONT $(awk '{ print $1; exit }' trace); wait $!",
       "a: changed while it was being read; kept");
  EXPECT_EQ(read_file(folder / "a").size(), plain.size() + 5);
}

}  // namespace
}  // namespace entz::test
