"""Stops the engine's thread of an agent, as a debugger does, and leaves its other threads running.

Usage: freeze_engine.py PID. It ends when the agent does.
"""
import ctypes
import os
import pathlib
import signal
import sys

CONT, SEIZE, INTERRUPT = 7, 0x4206, 0x4207
ANY_THREAD = 0x40000000
PPOLL = {"x86_64": "271", "aarch64": "73"}[os.uname().machine]

libc = ctypes.CDLL(None, use_errno=True)
tasks = pathlib.Path("/proc", sys.argv[1], "task")


def is_engine(task):
    try:
        return (task / "comm").read_text() == "engine\n"
    except OSError:
        return False


engine = next(filter(is_engine, tasks.iterdir()))


def trace(request, data=0):
    if libc.ptrace(*map(ctypes.c_long, (request, int(engine.name), 0, data))) != 0:
        raise OSError(ctypes.get_errno(), "ptrace")


signal.alarm(600)
trace(SEIZE)
while True:
    trace(INTERRUPT)
    _, status = os.waitpid(int(engine.name), ANY_THREAD)
    # Stopped anywhere but in its sleep, it could hold the whole JVM up at the next collection.
    if (engine / "syscall").read_text().split()[0] == PPOLL:
        break
    trace(CONT, 0 if status >> 16 else os.WSTOPSIG(status))
os.waitpid(int(engine.name), ANY_THREAD)
