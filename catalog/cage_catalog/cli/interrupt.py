"""Make Ctrl-C end a command with status 130, wherever it lands."""

import _thread
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import count
from types import FrameType

import click

#: What a shell reports for any program that Ctrl-C ends.
_STATUS = 130
_MESSAGE = "\nInterrupted."
_REPEAT_SECONDS = 0.5
#: If Python has not had control after this many repeats, the process ends without tidying up.
_MOST_UNHEARD = 4


@contextmanager
def ending_on_interrupt() -> Iterator[None]:
    """Turn Ctrl-C into a short message and status 130."""
    listener = _Listener()
    can_listen = (
        hasattr(signal, "pthread_sigmask")
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler  # a shell's `&` has none
    )
    try:
        with listener.listening() if can_listen else nullcontext():
            yield
    except BaseException as error:
        # Some libraries turn the interrupt into an error of their own.
        if not (listener.raised or isinstance(error, KeyboardInterrupt)):
            raise
        click.echo(" ".join([_MESSAGE, *getattr(error, "__notes__", ())]), err=True)
        raise SystemExit(_STATUS) from None


class _Listener:
    """A thread that alone receives Ctrl-C, and passes it to the main thread until it gets through.

    The signal can be lost in two ways. RDKit sets a handler of its own during a search, and then
    returns a result that is cut short. And Python drops an exception that is raised in a finaliser
    or in a callback from C, of which the compiler has many.
    """

    def __init__(self) -> None:
        self.raised = False
        self._done = False
        self._ended = threading.Event()

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Block the signal in this thread and in those that it starts, and listen for it."""
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, self._raise)
        waking, report = signal.signal(signal.SIGURG, lambda *_: None), sys.unraisablehook
        sys.unraisablehook = lambda dropped: None if self.raised else report(dropped)
        thread = threading.Thread(target=self._listen, daemon=True, name="cages-interrupt")
        thread.start()
        try:
            yield
        finally:
            self._done = True
            signal.pthread_kill(thread.ident or 0, signal.SIGINT)
            self._ended.set()
            thread.join()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)  # `_raise` drops one that is pending
            signal.signal(signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGURG, waking)
            sys.unraisablehook = report

    def _listen(self) -> None:
        while signal.sigwait([signal.SIGINT]) and not self._done:
            for repeat in count():
                _thread.interrupt_main()
                # Only a real signal wakes a thread that waits for a pipe or a lock.
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGURG)
                is_ours = signal.getsignal(signal.SIGINT) == self._raise  # a server has its own
                if not is_ours or self._ended.wait(_REPEAT_SECONDS):
                    break
                if repeat >= _MOST_UNHEARD and not self.raised:  # it is in a long call into C
                    os.write(2, f"{_MESSAGE}\n".encode())
                    os._exit(_STATUS)
        self._ended.wait()

    def _raise(self, _number: int, _frame: FrameType | None) -> None:
        if not (self._done or _is_unwinding()):  # a command is left to tidy up
            self.raised = True
            raise KeyboardInterrupt


@contextmanager
def resumable() -> Iterator[None]:
    """Answer Ctrl-C in this block with the way to carry on."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        interrupt.add_note("What is stored is safe: run it again to finish.")
        raise


def _is_unwinding() -> bool:
    """Tell whether the code that is running handles an earlier interrupt."""
    error = sys.exception()
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None
