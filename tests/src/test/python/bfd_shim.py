"""Puts an ordinary BFD daemon at the end of a pseudowire.

usage: bfd_shim.py TUN DAEMON NEIGHBOUR LOCAL REMOTE IN_LABEL OUT_LABEL

The daemon, at the address DAEMON on the device TUN, believes that it has a neighbour one hop away. Its control packets
leave as raw BFD on the associated channel of an MPLS-in-UDP pseudowire (RFC 5885), and those that come back are given
to it in IP and UDP (RFC 5881). The shim never looks inside them.
"""

import fcntl
import os
import selectors
import socket
import struct
import sys

TUNSETIFF = 0x400454CA
IFF_TUN_WITHOUT_INFO = 0x1001
MPLS_PORT = 6635
BFD_PORT = 3784
RAW_BFD_CHANNEL = struct.pack("!BBH", 0x10, 0, 0x0007)

device, daemon, neighbour, local, remote = sys.argv[1:6]
in_label, out_label = map(int, sys.argv[6:8])

tun = os.open("/dev/net/tun", os.O_RDWR)
fcntl.ioctl(tun, TUNSETIFF, struct.pack("16sH", device.encode(), IFF_TUN_WITHOUT_INFO).ljust(40, b"\0"))
network = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
network.bind((local, MPLS_PORT))


def from_daemon():
    packet = os.read(tun, 2000)
    if packet[0] == 0x45 and packet[9] == socket.IPPROTO_UDP and struct.unpack_from("!H", packet, 22)[0] == BFD_PORT:
        label = struct.pack("!I", out_label << 12 | 1 << 8 | 255)
        network.sendto(label + RAW_BFD_CHANNEL + packet[28:], (remote, MPLS_PORT))


def from_network():
    packet = network.recv(2000)
    if struct.unpack_from("!I", packet)[0] >> 12 == in_label and packet[4:8] == RAW_BFD_CHANNEL:
        udp = struct.pack("!HHHH", 50000, BFD_PORT, len(packet), 0) + packet[8:]
        header = bytearray(struct.pack("!BBHHHBBH4s4s", 0x45, 0, 20 + len(udp), 0, 0, 255, socket.IPPROTO_UDP, 0,
                                       socket.inet_aton(neighbour), socket.inet_aton(daemon)))
        struct.pack_into("!H", header, 10, -int.from_bytes(header, "big") % 0xFFFF)
        os.write(tun, bytes(header) + udp)


selector = selectors.DefaultSelector()
selector.register(tun, selectors.EVENT_READ, from_daemon)
selector.register(network, selectors.EVENT_READ, from_network)
print("ready", flush=True)
while True:
    for key, _ in selector.select():
        key.data()
