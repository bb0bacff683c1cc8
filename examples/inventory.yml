# Two agents on one machine, for provision.yml.
edges:
  hosts:
    pe1: {ansible_host: 127.0.0.1, ansible_port: 1830, tunnel_address: 127.0.0.1, label: 1001, peer: pe2}
    pe2: {ansible_host: 127.0.0.1, ansible_port: 1831, tunnel_address: 127.0.0.2, label: 1002, peer: pe1}
