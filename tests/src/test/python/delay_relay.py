"""delay_relay.py ADDRESS NEAR FAR MILLISECONDS: passes MPLS in UDP between two agents, and holds what goes to FAR."""
import collections
import select
import socket
import sys
import time

MPLS_PORT = 6635

address, near, far, milliseconds = sys.argv[1:]
port = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
port.bind((address, MPLS_PORT))
held = collections.deque()
print("ready", flush=True)
while True:
    wait = max(0, held[0][0] - time.monotonic()) if held else None
    if select.select([port], [], [], wait)[0]:
        packet, (source, _) = port.recvfrom(2000)
        if source == near:
            held.append((time.monotonic() + int(milliseconds) / 1000, packet))
        else:
            port.sendto(packet, (near, MPLS_PORT))
    while held and held[0][0] <= time.monotonic():
        port.sendto(held.popleft()[1], (far, MPLS_PORT))
