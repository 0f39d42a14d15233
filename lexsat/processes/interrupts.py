"""Ctrl-C inside PySAT."""

import signal
import sys


def is_interrupt(error: Exception) -> bool:
    return str(error).lower() == "caught keyboard interrupt"


def pass_on_interrupt(error: Exception) -> None:
    """Raise KeyboardInterrupt if this error from PySAT stands for Ctrl-C.

    PySAT's handler jumps out, and so stays installed with the signal blocked. Python's must be
    back before the signal is let through, or the next one jumps into a frame that is gone.
    """
    if is_interrupt(error):
        handler = signal.getsignal(signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler if handler is None else handler)
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        raise KeyboardInterrupt from None
