"""Sends numbered broadcast frames both ways between two ports until its input closes, and tells what became of them.

Usage: numbered_frames.py PORT PORT VLAN FRAMES_A_SECOND PRIORITY

It prints "flowing" once frames cross both ways. The last line has the totals of both directions, the lost time of the
worse one in microseconds, and whether the last frames crossed. PRIORITY is a real-time one, or 0 for none.
"""
import os
import select
import socket
import struct
import sys
import time

ETHERTYPE = 0x88B5
LONGEST_RUN = 120
SO_RCVBUFFORCE = 33
TAIL = 20

vlan, period = int(sys.argv[3]), 1 / int(sys.argv[4])
run = os.urandom(4)
ports = []
for name in sys.argv[1:3]:
    port = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
    port.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
    port.bind((name, ETHERTYPE))
    ports.append(port)

sent_at = []
arrived = [set(), set()]
duplicates = loops = 0


def receive(timeout, others=()):
    """Takes what arrives within a time, and says whether one of the other files became readable."""
    global duplicates, loops
    ready = select.select([*ports, *others], [], [], max(0, timeout))[0]
    for side, port in enumerate(ports):
        while port in ready:
            try:
                frame = port.recv(200, socket.MSG_DONTWAIT)
            except BlockingIOError:
                break
            mark, origin, number = struct.unpack_from("!4sBI", frame, 14)
            if mark == run:
                loops += origin == side
                duplicates += origin != side and number in arrived[origin]
                if origin != side:
                    arrived[origin].add(number)
    return any(other in ready for other in others)


def send():
    sent_at.append(time.monotonic())
    for side, port in enumerate(ports):
        header = b"\xff" * 6 + bytes([2, 0, 0, 0, 0, side]) + struct.pack("!HHH", 0x8100, vlan, ETHERTYPE)
        port.send((header + struct.pack("!4sBI", run, side, len(sent_at) - 1)).ljust(64, b"\0"))


def lost_time(numbers):
    """The time from each frame that was lost to the next that was sent."""
    return sum(sent_at[n + 1] - sent_at[n] for n in range(first, len(sent_at) - 1) if n not in numbers)


if priority := int(sys.argv[5]):
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(priority))
first = None
end = time.monotonic() + LONGEST_RUN
tail = TAIL
while tail and time.monotonic() < end:
    send()
    closed = tail < TAIL
    while (left := sent_at[-1] + period - time.monotonic()) > 0:
        closed |= receive(left, () if closed else [sys.stdin])
    tail -= closed
    if first is None and all(arrived):
        first = max(min(numbers) for numbers in arrived)
        print("flowing", flush=True)


def last_crossed():
    return all(len(sent_at) - 1 in numbers for numbers in arrived)


patience = time.monotonic() + 2
while not last_crossed() and time.monotonic() < patience:
    receive(0.05)
first = first or 0
lost = sum(n not in numbers for numbers in arrived for n in range(first, len(sent_at)))
print(lost, duplicates, loops, round(1e6 * max(map(lost_time, arrived))), last_crossed())
