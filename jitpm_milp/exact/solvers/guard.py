"""A script that runs a command, and ends it when standard input closes.

That happens when the caller wants it stopped and also when the caller dies, so no solver is left
running. It imports nothing of the package, to start quickly.
"""

import os
import signal
import subprocess
import sys
import threading

CANNOT_RUN = 126
"""The exit status if the command cannot run on this machine at all, as in a shell."""

_ILLEGAL_INSTRUCTION = (-signal.SIGILL, 128 + signal.SIGILL, 0xC000001D)
"""As the system reports it, as a shell script around the command does, and as Windows does."""


def _end_with_caller(child: "subprocess.Popen[bytes]") -> None:
    os.read(0, 1)
    if sys.platform == "win32":
        child.kill()
    else:
        os.killpg(os.getpid(), signal.SIGKILL)  # the command may have children of its own


def _run(arguments: list[str]) -> int:
    try:
        command = subprocess.Popen(arguments, stdin=subprocess.DEVNULL)
    except OSError as error:
        print(f"\n{error.strerror}", flush=True)
        return CANNOT_RUN
    threading.Thread(target=_end_with_caller, args=(command,), daemon=True).start()
    if (status := command.wait()) in _ILLEGAL_INSTRUCTION:
        print("\nit was built for another processor (illegal instruction)", flush=True)
    # 127 comes from the system's loader, if a library is missing.
    return CANNOT_RUN if status in (*_ILLEGAL_INSTRUCTION, CANNOT_RUN, 127) else int(status != 0)


if __name__ == "__main__":
    os._exit(_run(sys.argv[1:]))
