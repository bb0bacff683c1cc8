"""send_in_bursts.py DEVICE FAR-DEVICE FRAME COUNT BURST: sends a frame, given in hex, that many times.

Each burst waits until nine tenths of the one before have reached the far device, so that no queue between them overflows.
"""
import socket
import sys
import time

device, far_device, frame = sys.argv[1], sys.argv[2], bytes.fromhex(sys.argv[3])
count, burst = map(int, sys.argv[4:])
deadline = time.monotonic() + 50


def arrived():
    with open("/proc/net/dev") as lines:
        return next(int(line.split()[2]) for line in lines if line.split()[0] == far_device + ":")


with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as port:
    port.bind((device, 0))
    before = arrived()
    for sent in range(burst, count + 1, burst):
        for _ in range(burst):
            port.send(frame)
        while arrived() - before < sent - burst // 10:
            if time.monotonic() > deadline:
                sys.exit(f"only {arrived() - before} of {sent} frames have arrived")
            time.sleep(0.005)
