"""send_unfinished.py DEVICE FRAME START SIZE: sends a TCP frame, given in hex, as a kernel hands it to a card with offloads.

The TCP header is at START. Whoever takes the frame must cut its payload into segments of SIZE, and make their checksums.
"""
import socket
import struct
import sys

SOL_PACKET, PACKET_VNET_HDR = 263, 15
NEEDS_CHECKSUM, TCP_IN_IPV4, CHECKSUM_OFFSET = 1, 1, 16

device, frame, start, size = sys.argv[1:]
header = struct.pack("<BBHHHH", NEEDS_CHECKSUM, TCP_IN_IPV4, int(start) + 20, int(size), int(start), CHECKSUM_OFFSET)
with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as port:
    port.setsockopt(SOL_PACKET, PACKET_VNET_HDR, 1)
    port.bind((device, 0))
    port.send(header + bytes.fromhex(frame))
