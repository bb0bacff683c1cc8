"""Sends one query of each channel type of RFC 6374, written from its figures, while the responder's process is stopped.

usage: measurement_querier.py LOCAL REMOTE LABEL PID

For each response it prints the channel type, the control code and, if there are time stamps, the milliseconds that the
responder says it held the query.
"""
import os
import signal
import socket
import struct
import sys
import time

MPLS_PORT = 6635
PTP = 3
STOPPED_SECONDS = 0.2

local, remote, label, pid = sys.argv[1:]
port = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
port.bind((local, MPLS_PORT))
port.settimeout(30)


def query(channel):
    stamp = struct.pack("!II", *divmod(time.time_ns(), 10**9))
    flags, formats, rest = {
        0xA: (0, 0x80 | PTP, 32),
        0xB: (0, 0x80 | PTP, 32),
        0xC: (4, PTP << 4, 24),
    }.get(channel, (0, 0x80 | PTP, 56))
    return struct.pack("!IIBBHB3xI", int(label) << 12 | 0x1FF, 0x10000000 | channel,
                       flags, 0, 20 + rest, formats, channel << 6) + stamp + bytes(rest)


os.kill(int(pid), signal.SIGSTOP)
try:
    for channel in range(0xA, 0xF):
        port.sendto(query(channel), (remote, MPLS_PORT))
    time.sleep(STOPPED_SECONDS)
finally:
    os.kill(int(pid), signal.SIGCONT)
for _ in range(5):
    packet = port.recv(2000)
    sent, sent_nanos, received, received_nanos = struct.unpack_from("!II16xII", packet, 20)
    held = (sent - received) * 1000 + (sent_nanos - received_nanos) // 10**6
    print(packet[7], packet[9], held if packet[7] >= 0xC else "-")
