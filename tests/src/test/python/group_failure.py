"""Cuts the bridge that many redundancy groups' active members cross, while some of the groups carry numbered frames.

Usage: group_failure.py BRIDGE FROM_PORT TO_PORT GROUPS FIRST_LABEL DETECTION_SECONDS

Group n has the VLAN n + 1, and its active member the label FIRST_LABEL + n both ways. The bridge's ports are BRIDGE-a and
BRIDGE-b. A group's failure is detected when a detection time has passed, at both ends, since the last BFD packet that the
bridge gave them. For each group whose frames came again, this prints the seconds from then to the first of them, then
the number of duplicates, the time of each group's detection, and the most that this program fell behind in sending.
Arrivals have the kernel's stamps. Every fiftieth group has a frame every 4 ms, which is as much as this program can send on
time. So a figure is up to 4 ms, and that lag, more than the switch took.
"""
import os
import socket
import struct
import subprocess
import sys
import time

ETHERTYPE = 0x88B5
ALL_PROTOCOLS = 3
SO_RCVBUFFORCE = 33
SO_TIMESTAMPNS = 35
SWEEP = 0.004
STRIDE = 50

bridge, source, sink = sys.argv[1:4]
groups, first_label, detection = int(sys.argv[4]), int(sys.argv[5]), float(sys.argv[6])


def listen(name, protocol):
    port = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
    port.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 128 << 20)
    port.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    port.bind((name, protocol))
    return port


def drain(port):
    """Gives the time, the direction and the start of each packet that came before the sending ended."""
    while True:
        try:
            packet, stamps, _, address = port.recvmsg(64, 64, socket.MSG_DONTWAIT)
        except BlockingIOError:
            return
        seconds, nanos = struct.unpack("qq", stamps[0][2])
        if seconds + nanos / 1e9 > ended:
            return
        yield seconds + nanos / 1e9, address[2], packet


sides = [listen(bridge + end, ALL_PROTOCOLS) for end in ("-a", "-b")]
arrivals = listen(sink, ETHERTYPE)
out = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
out.bind((source, 0))
heads = [b"\xff" * 6 + b"\2\0\0\0\0\1" + struct.pack("!HHHH", 0x8100, n + 1, ETHERTYPE, n)
         for n in range(STRIDE - 1, groups, STRIDE)]
# Above the engines' priority, or their work would hold up the frames that time it.
os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(20))
start = time.monotonic()
cut = None
lateness = 0
for sweep in range(round((2 * detection + 0.5) / SWEEP)):
    if cut is None and sweep * SWEEP >= detection:
        cut = subprocess.Popen(["ip", "link", "set", bridge, "down"])
    rest = struct.pack("!H", sweep).ljust(44, b"\0")
    ahead = start + sweep * SWEEP - time.monotonic()
    lateness = max(lateness, -ahead)
    time.sleep(max(0, ahead))
    for head in heads:
        out.send(head + rest)
os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
cut.wait()
ended = time.time()

last_bfd = {}
for side in sides:
    for at, direction, packet in drain(side):
        if direction == socket.PACKET_OUTGOING and packet[12:14] == b"\x88\x47" and packet[18] == 0x10:
            n = (int.from_bytes(packet[14:18], "big") >> 12) - first_label
            last_bfd[n] = max(at, last_bfd.get(n, 0))
seen = set()
duplicates = 0
resumed = {}
for at, _, packet in drain(arrivals):
    n, sweep = struct.unpack_from("!HH", packet, 14)
    duplicates += (n, sweep) in seen
    seen.add((n, sweep))
    # What arrives sooner crossed the bridge before the cut.
    if n in last_bfd and at > last_bfd[n] + detection / 2:
        resumed.setdefault(n, at - last_bfd[n] - detection)
print(*resumed.values())
print(duplicates)
print(*(last_bfd[n] + detection for n in range(groups)))
print(lateness)
