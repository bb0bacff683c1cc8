"""vccv_peer.py ADDRESS LABEL=HABIT...: the far end of static pseudowires in MPLS over UDP, with a router's habits.

It has a control word, answers pings on CC type 1, and uses each label in both directions. The habits:
  plain        answers ICMP and LSP ping on the pseudowire
  out-of-band  answers LSP ping over plain IP, whatever it asks for, and ignores ICMP
  lossy        like plain, but every third request is lost
  stranger     has no mapping for the FEC
  small        like plain, but a reply of over 1504 bytes is lost
"""
import itertools
import socket
import struct
import sys

address = sys.argv[1]
habits = {int(label): habit for label, habit in (word.split("=") for word in sys.argv[2:])}
IPV4_CHANNEL = bytes.fromhex("10000021")


def checksum(data):
    total = sum(struct.unpack(f"!{(len(data) + 1) // 2}H", data + b"\0" * (len(data) % 2)))
    while total >> 16:
        total = (total & 0xFFFF) + (total >> 16)
    return struct.pack("!H", total ^ 0xFFFF)


def ipv4(destination, protocol, payload):
    header = struct.pack("!BBHIBBH", 0x45, 0, 20 + len(payload), 0, 255, protocol, 0) + socket.inet_aton(address) + destination
    return header[:10] + checksum(header) + header[12:] + payload


def echo_reply(request, code):
    """RFC 8029 section 3: the request's header as type 2, and its Pad TLV if that asks to be copied."""
    reply = request[:2] + bytes([0, 0, 2, request[5], code, 1]) + request[8:32]
    tlvs = request[32:]
    while tlvs:
        kind, length = struct.unpack("!HH", tlvs[:4])
        end = 4 + (length + 3) // 4 * 4
        if kind == 3 and tlvs[4] == 2:
            reply += tlvs[:end]
        tlvs = tlvs[end:]
    return reply


tunnel = socket.socket(type=socket.SOCK_DGRAM)
tunnel.bind((address, 6635))
plain = socket.socket(type=socket.SOCK_DGRAM)
plain.bind((address, 3503))
requests = itertools.count(1)
print("ready", flush=True)
while True:
    packet, (peer, _) = tunnel.recvfrom(65535)
    label = int.from_bytes(packet[:3], "big") >> 4
    habit = habits.get(label)
    if habit is None or packet[4:8] != IPV4_CHANNEL or (habit == "lossy" and next(requests) % 3 == 0):
        continue
    ip = packet[8:]
    source, body = ip[12:16], ip[(ip[0] & 15) * 4:]
    if ip[9] == 1 and habit != "out-of-band":
        reply = ipv4(source, 1, b"\0\0" + checksum(body[4:]) + body[4:])
    elif ip[9] == 17:
        port, mode = int.from_bytes(body[:2], "big"), body[13]
        message = echo_reply(body[8:], 4 if habit == "stranger" else 3)
        if habit == "out-of-band" or mode == 2:
            plain.sendto(message, (peer, port))
            continue
        reply = ipv4(source, 17, struct.pack("!HHHH", 3503, port, 8 + len(message), 0) + message)
    else:
        continue
    if habit != "small" or len(reply) <= 1504:
        tunnel.sendto(struct.pack("!I", label << 12 | 0x1FF) + IPV4_CHANNEL + reply, (peer, 6635))
