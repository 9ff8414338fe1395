"""scoria-run is as transparent as env, also when it has to outlive the program to write a profile."""

import contextlib
import fcntl
import json
import os
import resource
import select
import shutil
import signal
import subprocess
import sys
import termios
import time
from pathlib import Path

from lib.drivers import BUILD
from support import DriverTest

LAUNCHER = Path(os.environ.get("SCORIA_TEST_LAUNCHER", BUILD / "src/launcher/scoria-run"))
PATIENCE_SECONDS = 60

# Prints its id, then the number of each signal that it gets, and ends after SIGTERM. Real-time signals are queued, so
# one that is delivered twice shows twice.
REPORTER = """
import os, signal, sys
if sys.argv[1:] == ["own-group"]:
    os.setpgid(0, 0)
wanted = signal.valid_signals() - {signal.SIGTSTP}
signal.pthread_sigmask(signal.SIG_BLOCK, wanted)
print(os.getpid(), flush=True)
while (number := signal.sigwaitinfo(wanted).si_signo) != signal.SIGTERM:
    print(number, flush=True)
"""


def is_running(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def kill_and_close(process_handle):
    with contextlib.suppress(ProcessLookupError):
        signal.pidfd_send_signal(process_handle, signal.SIGKILL)
    os.close(process_handle)


class TransparencyTest(DriverTest):
    def setUp(self):
        super().setUp()
        self.temporary = self.folder / "tmp"
        self.temporary.mkdir()
        self.environment = {name: value for name, value in self.environment.items() if not name.startswith("VK_")}
        self.environment["TMPDIR"] = str(self.temporary)

    def start(self, *command, **options):
        """The launcher, as the leader of a process group, with a profile."""
        options = options or {"process_group": 0}
        self.launcher = self.enterContext(subprocess.Popen(
            [LAUNCHER, "--profile-json", "profile.json", "--", *command], env=self.environment, cwd=self.folder,
            stdout=subprocess.PIPE, bufsize=0, **options))
        self.addCleanup(self.launcher.kill)

    def start_reporter(self, *arguments, **options):
        self.start(sys.executable, "-ISc", REPORTER, *arguments, **options)
        self.program = self.next_number()
        self.addCleanup(kill_and_close, os.pidfd_open(self.program))

    def start_reporter_on_terminal(self, *arguments):
        keyboard, terminal = os.openpty()
        self.start_reporter(*arguments, stdin=terminal, start_new_session=True,
                            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(terminal)
        return self.enterContext(open(keyboard, "wb", buffering=0))

    def next_number(self):
        self.assertTrue(select.select([self.launcher.stdout], [], [], PATIENCE_SECONDS)[0], "no signal arrived")
        return int(self.launcher.stdout.readline() or 0)

    def assert_receives_only(self, *numbers):
        self.assertEqual([self.next_number() for _ in numbers], list(numbers))
        # Signals are taken lowest first, so any further copy would come before this one.
        self.launcher.send_signal(signal.SIGRTMAX)
        self.assertEqual(self.next_number(), signal.SIGRTMAX)

    def assert_ends_with(self, status):
        self.assertEqual(self.launcher.wait(PATIENCE_SECONDS), status)
        self.assertIn('"shaders"', (self.folder / "profile.json").read_text())
        self.assertEqual(list(self.temporary.iterdir()), [])

    def test_each_signal_to_the_launcher_reaches_the_program(self):
        self.start_reporter()
        for number in [signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM, signal.SIGWINCH, signal.SIGPIPE, signal.SIGHUP,
                       signal.SIGINT, signal.SIGCHLD, signal.SIGRTMIN]:
            self.launcher.send_signal(number)
            self.assert_receives_only(number)
        self.launcher.terminate()
        self.assert_ends_with(0)

    def test_a_signal_to_the_group_arrives_once(self):
        for arguments in [[], ["own-group"]]:
            self.start_reporter(*arguments)
            for number in [signal.SIGINT, signal.SIGRTMIN] * 10:
                os.killpg(self.launcher.pid, number)
                self.assert_receives_only(number)

    def test_the_launcher_cannot_repeat_a_signal_that_the_program_has_taken(self):
        self.start_reporter()
        self.launcher.send_signal(signal.SIGSTOP)
        os.waitpid(self.launcher.pid, os.WUNTRACED)
        os.killpg(self.launcher.pid, signal.SIGINT)
        self.assertEqual(self.next_number(), signal.SIGINT)
        self.launcher.send_signal(signal.SIGCONT)
        self.assert_receives_only(signal.SIGCONT)

    def test_control_c_arrives_once(self):
        for arguments in [[], ["own-group"]]:
            keyboard = self.start_reporter_on_terminal(*arguments)
            keyboard.write(b"\x03")
            self.assert_receives_only(signal.SIGINT)

    def test_a_hang_up_arrives(self):
        self.start_reporter_on_terminal().close()
        self.assertEqual(self.next_number(), signal.SIGHUP)

    def test_the_launcher_stops_and_continues_with_the_program(self):
        for arguments in [[], ["own-group"]]:
            self.start_reporter(*arguments)
            os.killpg(self.launcher.pid, signal.SIGTSTP)
            self.assertEqual(os.WSTOPSIG(os.waitpid(self.launcher.pid, os.WUNTRACED)[1]), signal.SIGTSTP)
            os.killpg(self.launcher.pid, signal.SIGCONT)
            self.assert_receives_only(signal.SIGCONT)

    def test_a_program_that_dies_of_a_signal_leaves_a_profile_and_that_status(self):
        self.start("sh", "-c", "echo 1; exec sleep 600")
        self.next_number()
        self.launcher.send_signal(signal.SIGUSR1)
        self.assert_ends_with(-signal.SIGUSR1)

    def test_killing_the_launcher_leaves_nothing_behind(self):
        self.start_reporter()
        self.launcher.kill()
        deadline = time.monotonic() + PATIENCE_SECONDS
        while is_running(self.program) or list(self.temporary.iterdir()):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def test_the_program_starts_with_what_env_would_give_it(self):
        def prepare():
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGUSR2})

        for command in [["grep", "^Sig[BI]", "/proc/self/status"], ["ls", "/proc/self/fd"]]:
            seen = [subprocess.run([*wrapper, *command], env=self.environment, capture_output=True, check=True,
                                   preexec_fn=prepare).stdout for wrapper in [["env"], [LAUNCHER, "--profile"]]]
            self.assertEqual(seen[0], seen[1])

    def test_output_that_cannot_be_written_does_not_change_the_status(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for options in [["--profile"], ["--trace", "no/folder/out.json"], ["--trace", "t", "--profile-json", "p"]]:
            result = subprocess.run([LAUNCHER, *options, "sh", "-c", "exit 3"], env=self.environment, cwd=self.folder,
                                    stderr=writer, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
            self.assertEqual(result.returncode, 3, options)

    def test_the_loaders_filters_are_removed(self):
        filters = {f"VK_LOADER_{kind}_ID_FILTER": "0x10de" for kind in ["VENDOR", "DEVICE", "DRIVER"]}
        self.assertNotIn("_ID_FILTER", self.run_program(LAUNCHER, "env", **filters).stdout)

    def test_a_path_with_a_colon_still_has_a_device(self):
        prefix = self.folder / 'a:b "c"'
        for folder in ["bin", "lib", "share/vulkan/icd.d"]:
            (prefix / folder).mkdir(parents=True)
        shutil.copy(LAUNCHER, prefix / "bin")
        (prefix / "lib/libvulkan_scoria.so").symlink_to(BUILD / "icd/libvulkan_scoria.so")
        [installed] = (BUILD / "icd").glob("scoria_icd.*.json")
        manifest = json.loads(installed.read_text())
        manifest["ICD"]["library_path"] = "../../../lib/libvulkan_scoria.so"
        (prefix / "share/vulkan/icd.d" / installed.name).write_text(json.dumps(manifest))
        self.assertIn("Scoria", self.run_program(prefix / "bin/scoria-run", "vulkaninfo", "--summary").stdout)
