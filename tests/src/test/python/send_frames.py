"""send_frames.py DEVICE FILE ROUNDS: sends the frames of a file, one a line in hex, that many times over."""
import socket
import sys

device, path, rounds = sys.argv[1:]
with open(path) as lines:
    frames = [bytes.fromhex(line) for line in lines]
with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as port:
    port.bind((device, 0))
    for _ in range(int(rounds)):
        for frame in frames:
            port.send(frame)
