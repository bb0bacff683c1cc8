"""Binds a Unix datagram socket, as systemd and syslog do, and prints each datagram on one line.

Usage: print_datagrams.py NAME [deaf]. A name that starts with @ is abstract. If deaf, it reads nothing.
"""
import signal
import socket
import sys

name = sys.argv[1]
listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
listener.bind("\0" + name[1:] if name.startswith("@") else name)
print("bound", flush=True)
signal.alarm(600)
if sys.argv[2:] == ["deaf"]:
    signal.pause()
while True:
    print(listener.recv(65536).decode().replace("\n", "|"), flush=True)
