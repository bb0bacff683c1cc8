"""transfer.py receive|send ADDRESS [MEGABYTES]: moves 100 MB, or as many, of random bytes over TCP. Each end prints its count and SHA-256."""
import hashlib
import random
import socket
import sys

role, address, megabytes = (sys.argv[1:] + [100])[:3]
digest = hashlib.sha256()
count = 0
if role == "receive":
    server = socket.create_server((address, 5001), family=socket.AF_INET6 if ":" in address else socket.AF_INET)
    print("listening", file=sys.stderr, flush=True)
    connection, _ = server.accept()
    while block := connection.recv(1 << 20):
        digest.update(block)
        count += len(block)
else:
    with socket.create_connection((address, 5001), timeout=60) as connection:
        for _ in range(int(megabytes)):
            block = random.randbytes(1_000_000)
            connection.sendall(block)
            digest.update(block)
            count += len(block)
print(count, digest.hexdigest())
