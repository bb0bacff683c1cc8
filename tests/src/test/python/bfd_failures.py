"""bfd_failures.py ADDRESS PEER DISCRIMINATOR COUNT: brings a BFD session Up with one packet and falls silent, again and
again. The packet has the label 1000, the state Init, and intervals of 10 ms x 3."""
import socket
import struct
import sys
import time

address, peer, discriminator, count = sys.argv[1:]
packet = struct.pack("!IIBBBBIIIII", 1000 << 12 | 0x1FF, 0x10000007, 0x20, 0x80, 3, 24, 1, int(discriminator), 10000, 10000, 0)
with socket.socket(type=socket.SOCK_DGRAM) as port:
    port.bind((address, 6635))
    for _ in range(int(count)):
        port.sendto(packet, (peer, 6635))
        time.sleep(0.06)
