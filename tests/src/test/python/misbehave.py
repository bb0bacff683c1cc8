"""misbehave.py SEED SECONDS SNMP_PORT NETCONF_PORT SOCKET: is a careless client of an agent on loopback."""

import collections
import os
import random
import socket
import sys
import time

seed, seconds, snmp_port, netconf_port, path = sys.argv[1:]
rng = random.Random(seed)
os.chdir(os.path.dirname(path))
BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
HELLO = f"<hello xmlns='{BASE}'><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities></hello>]]>]]>"
SUBSCRIBE = "<create-subscription xmlns='urn:ietf:params:xml:ns:netconf:notification:1.0'>%s</create-subscription>"
XPATHS = ["true()/a", "(1)/a", "q:x", "|".join("a" * 2040), "//*[count(//*[count(//*) > 0]) > 0]", "//*"]
GET = bytes.fromhex("302b020101040b") + b"read-secret" + bytes.fromhex("a519020101020100020164300e300c06082b060102010101000500")
abandoned = collections.deque(maxlen=12)


def request():
    xpath = f"<filter type='xpath' select='{rng.choice(XPATHS)}'/>"
    return rng.choice([f"<get>{xpath}</get>", SUBSCRIBE % xpath, SUBSCRIBE % "", "<get/>", "<lock><target><candidate/></target></lock>"])


def send_and_never_read():
    text = HELLO + "".join(f"<rpc message-id='1' xmlns='{BASE}'>{request()}</rpc>]]>]]>" for _ in range(rng.randint(1, 4)))
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(1)
    abandoned.append(client)
    client.connect(os.path.basename(path))
    client.sendall(text.encode()[: rng.choice([None, None, rng.randrange(len(text))])])


def never_log_in():
    client = socket.create_connection(("127.0.0.1", int(netconf_port)), timeout=1)
    abandoned.append(client)
    client.sendall(rng.choice([b"", b"SSH-2.0-x\r\n" + rng.randbytes(200)]))


def send_damaged_snmp():
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        for _ in range(50):
            message = bytearray(GET)
            message[rng.randrange(len(message))] = rng.randrange(256)
            client.sendto(message, ("127.0.0.1", int(snmp_port)))


end = time.monotonic() + int(seconds)
while time.monotonic() < end:
    try:
        rng.choice([send_and_never_read, never_log_in, send_damaged_snmp])()
    except OSError:
        pass  # It was refused, as it may be.
    time.sleep(0.1)
