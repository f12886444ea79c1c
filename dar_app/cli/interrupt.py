"""Ctrl-C ends the program promptly, whatever it is doing.

Python raises `KeyboardInterrupt` only between its own instructions, and waits for its threads before
it exits. A compiled kernel, or a thread with a slow series, would therefore hold it up. Files are
written atomically, so the program may be ended at any moment.
"""

import os
import signal
import socket
import sys
import threading
import time

STATUS = 130
_TIDYING_SECONDS = 0.8


class Interrupt:
    def __init__(self) -> None:
        self.heard = False
        self.advice = ""
        self._watching = False
        self._announced = threading.Lock()

    def watch(self) -> None:
        """From now on the process ends soon after Ctrl-C, if it has not ended by itself."""
        if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            return  # A shell's background job is meant to ignore it.
        self._watching = True
        # The signal's number is written to this pair at once, even while a kernel runs.
        self._reader, self._writer = socket.socketpair()
        self._writer.setblocking(False)
        signal.set_wakeup_fd(self._writer.fileno())
        signal.signal(signal.SIGINT, self._raise_once)
        threading.Thread(target=self._end_process, daemon=True).start()

    def release(self) -> None:
        """Leave Ctrl-C to a server that handles it itself."""
        if self._watching:
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def announce(self) -> None:
        if self._announced.acquire(blocking=False):
            print(f"dar-risk: stopped. {self.advice}".rstrip(), file=sys.stderr, flush=True)

    def _raise_once(self, *_: object) -> None:
        if not self.heard:
            self.heard = True
            sys.unraisablehook = lambda _: None  # The compiler's callbacks would print a traceback.
            raise KeyboardInterrupt

    def _end_process(self) -> None:
        while signal.SIGINT not in self._reader.recv(64):
            pass
        time.sleep(_TIDYING_SECONDS)
        try:
            self.announce()
        finally:
            os._exit(STATUS)
