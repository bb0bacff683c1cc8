"""backlog.py DEVICE FILE ROUNDS PID: has an agent find 10,000 of a file's frames waiting, that many times over.

The agent is stopped while they are sent, so that it then works as it does when it cannot keep up.
"""
import itertools
import os
import signal
import socket
import sys
import time

device, path, rounds, pid = sys.argv[1:]
with open(path) as lines:
    frames = itertools.cycle([bytes.fromhex(line) for line in lines])
with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as port:
    port.bind((device, 0))
    for _ in range(int(rounds)):
        os.kill(int(pid), signal.SIGSTOP)
        try:
            for frame in itertools.islice(frames, 10_000):
                port.send(frame)
        finally:
            os.kill(int(pid), signal.SIGCONT)
        time.sleep(0.08)
