"""SSH clients that take more than their share, or stop halfway. Usage: ssh_client.py PORT PASSWORD BEHAVIOUR

Each prints what it saw and "done", and then keeps its connections until its input ends.
"""

import socket
import sys
import time
import warnings

warnings.simplefilter("ignore")

import paramiko
from paramiko.common import cMSG_GLOBAL_REQUEST

port, password, behaviour = int(sys.argv[1]), sys.argv[2], sys.argv[3]
BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
HELLO = (f"<hello xmlns='{BASE}'><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability>"
         "</capabilities></hello>]]>]]>")
held = []


class Deafening:
    """A socket from which nothing more is read once it is deaf."""

    def __init__(self):
        self.socket = socket.socket()
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self.socket.connect(("127.0.0.1", port))
        self.deaf = False

    def recv(self, count):
        while self.deaf:
            time.sleep(1)
        return self.socket.recv(count)

    def __getattr__(self, name):
        return getattr(self.socket, name)


def log_in():
    transport = paramiko.Transport(Deafening())
    transport.connect(username="guest", password=password)
    held.append(transport)
    return transport


def open_channels(transport):
    for count in range(300):
        try:
            held.append(transport.open_session())
        except paramiko.ChannelException as refusal:
            return f"{count} code {refusal.code}"
    return "no limit"


def channels():
    print(open_channels(log_in()), "and", open_channels(log_in()))


def connections():
    for _ in range(14):
        log_in()
    deadline = time.monotonic() + 30
    while held[0].is_active() and time.monotonic() < deadline:
        time.sleep(0.05)
    print(sum(transport.is_active() for transport in held) < 14, held[-1].is_active())


def huge_window():
    transport = log_in()
    channel = transport.open_session(window_size=2**32 - 1, max_packet_size=2**28)
    channel.invoke_subsystem("netconf")
    transport.sock.deaf = True
    channel.sendall(HELLO + f"<rpc message-id='1' xmlns='{BASE}'><get/></rpc>]]>]]>" * 200)
    held.append(channel)


def unread_answers():
    transport = log_in()
    transport.sock.deaf = True
    request = paramiko.Message()
    request.add_byte(cMSG_GLOBAL_REQUEST)
    request.add_string("keepalive@openssh.com")
    request.add_boolean(True)
    try:
        for _ in range(500_000):
            transport.packetizer.send_message(request)
    except EOFError:
        print("dropped")


def never_log_in():
    for _ in range(200):
        held.append(socket.create_connection(("127.0.0.1", port), source_address=("127.0.0.9", 0)))
        held[-1].recv(1)


globals()[behaviour]()
print("done", flush=True)
sys.stdin.read()
