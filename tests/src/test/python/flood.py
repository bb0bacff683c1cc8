"""flood.py DEVICE RATE SECONDS VLAN...: sends RATE frames of 1,360 bytes a second, in each VLAN by turns."""

import itertools
import socket
import struct
import sys
import time

device, rate, seconds, *vlans = sys.argv[1:]
frames = itertools.cycle(
    [bytes.fromhex("020000000002020000000001") + struct.pack("!HHH", 0x8100, int(vlan), 0x88B5) + bytes(1342) for vlan in vlans]
)
with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as port:
    port.bind((device, 0))
    start = time.monotonic()
    for burst in range(int(seconds) * 100):
        for _ in range(int(rate) // 100):
            try:
                port.send(next(frames))
            except OSError:
                pass  # The link is down or full: that frame is lost.
        time.sleep(max(0, start + (burst + 1) / 100 - time.monotonic()))
        if time.monotonic() > start + int(seconds):
            break
