"""ldp_restarting_peer.py SELF PEER RECOVERY TLVS: the LDP of a router that restarts gracefully, and forwards nothing.

It asks for 300 s to reconnect and RECOVERY seconds to recover, and sends one Label Mapping with the TLVS in hex.
SELF must be the greater address. The session is kept for two minutes at most.
"""
import socket
import struct
import sys
import time

own, peer, recovery, mapping = sys.argv[1:]


def pdu(kind, tlvs):
    body = bytes.fromhex(tlvs)
    return struct.pack("!HH4sHHHI", 1, 14 + len(body), socket.inet_aton(own), 0, kind, 4 + len(body), 1) + body


hellos = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
hellos.bind((own, 646))
hello = pdu(0x0100, "04000004 002d c000")
hellos.sendto(hello, (peer, 646))
session = socket.create_connection((peer, 646), 60, (own, 0))
parameters = "0500000e 0001 00b4 0000 0000" + socket.inet_aton(peer).hex() + "0000"
session.sendall(pdu(0x0200, parameters + "8503000c 0001 0000 %08x %08x" % (300_000, 1000 * int(recovery))))
session.recv(4096)
session.sendall(pdu(0x0201, "") + pdu(0x0400, mapping))
for _ in range(24):
    time.sleep(5)
    hellos.sendto(hello, (peer, 646))
    session.sendall(pdu(0x0201, ""))
