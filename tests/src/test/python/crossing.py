"""crossing.py NEAR FAR VLAN...: prints the VLANs in which frames cross between two devices, in both directions."""

import os
import select
import socket
import struct
import sys
import time

near, far, *vlans = sys.argv[1:]
mark = os.urandom(8)
ports = []
for device in near, far:
    port = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
    try:
        port.bind((device, 3))
    except OSError:
        sys.exit()  # Nothing crosses a device that is gone.
    ports.append(port)

heard = set()
for _ in range(5):
    for side, port in enumerate(ports):
        for vlan in map(int, vlans):
            header = bytes.fromhex("020000000002020000000001") + struct.pack("!HHH", 0x8100, vlan, 0x88B6)
            try:
                port.send((header + mark + struct.pack("!HH", vlan, side)).ljust(1400, b"\0"))
            except OSError:
                pass
    end = time.monotonic() + 0.1
    while len(heard) < 2 * len(vlans) and (left := end - time.monotonic()) > 0:
        for port in select.select(ports, [], [], left)[0]:
            try:
                _, found, rest = port.recv(2000).partition(mark)
            except OSError:
                continue
            if found and struct.unpack_from("!HH", rest)[1] != ports.index(port):
                heard.add(struct.unpack_from("!HH", rest))
print(*(vlan for vlan in vlans if {(int(vlan), 0), (int(vlan), 1)} <= heard))
