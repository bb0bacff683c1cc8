"""l2tp_caller.py SELF PEER AVPS: sets an L2TPv3 session up from port 40000, as a peer that only calls.

Its SCCRQ has the header of version 2 and no tie breaker. AVPS, in hex, are added to its ICRQ for the Remote End ID 100.
"""
import socket
import struct
import sys

own, peer, more = sys.argv[1:]
port = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
port.bind((own, 40000))
port.settimeout(30)


def say(flags, connection, ns, nr, kind, avps):
    body = bytes.fromhex("800800000000%04x" % kind + avps)
    port.sendto(struct.pack("!HH4sHH", flags, 12 + len(body), connection, ns, nr) + body, (peer, 1701))


def await_id(kind, avp):
    """Waits for a message of a kind, and returns its AVP of four bytes."""
    while True:
        message = port.recv(4096)
        if message[:2] == b"\xc8\x03" and message[18:20] == struct.pack("!H", kind):
            at = message.index(struct.pack("!HHH", 0x800A, 0, avp)) + 6
            return message[at : at + 4]


say(0xC802, bytes(4), 0, 0, 1, "800800000002 0100 000a0000003d 00000007 00080000003e 0005")
connection = await_id(2, 61)
say(0xC803, connection, 1, 1, 3, "")
ours = "800a0000003f 00000009 800a00000040"
say(0xC803, connection, 2, 1, 10, ours + "00000000 800800000044 0005 800a00000042 00000064 800800000047 0001" + more)
say(0xC803, connection, 3, 2, 12, ours + await_id(11, 63).hex())
