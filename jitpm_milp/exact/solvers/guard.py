"""A script that runs a command, and ends it when standard input closes.

That happens when the caller wants it stopped and also when the caller dies, so no solver is left
running. It imports nothing of the package, to start quickly.
"""

import os
import signal
import subprocess
import sys
import threading


def _end_with_caller(child: "subprocess.Popen[bytes]") -> None:
    os.read(0, 1)
    if sys.platform == "win32":
        child.kill()
    else:
        os.killpg(os.getpid(), signal.SIGKILL)  # the command may have children of its own


if __name__ == "__main__":
    command = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL)
    threading.Thread(target=_end_with_caller, args=(command,), daemon=True).start()
    os._exit(1 if command.wait() else 0)
