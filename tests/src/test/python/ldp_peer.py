"""ldp_peer.py SELF PEER TLVS...: opens a targeted LDP session, and sends a Label Mapping for each string of TLVs in hex.

SELF must be the greater address. The session is kept for ten minutes at most.
"""
import socket
import struct
import sys
import time

own, peer, *mappings = sys.argv[1:]


def pdu(kind, tlvs):
    body = bytes.fromhex(tlvs)
    return struct.pack("!HH4sHHHI", 1, 14 + len(body), socket.inet_aton(own), 0, kind, 4 + len(body), 1) + body


hellos = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
hellos.bind((own, 646))
hellos.settimeout(60)
hellos.recv(4096)
hello = pdu(0x0100, "04000004 002d c000")
hellos.sendto(hello, (peer, 646))
session = socket.create_connection((peer, 646), 60, (own, 0))
session.sendall(pdu(0x0200, "0500000e 0001 00b4 0000 0000" + socket.inet_aton(peer).hex() + "0000"))
session.recv(4096)
session.sendall(pdu(0x0201, "") + b"".join(pdu(0x0400, tlvs) for tlvs in mappings))
for _ in range(120):
    time.sleep(5)
    hellos.sendto(hello, (peer, 646))
    session.sendall(pdu(0x0201, ""))
