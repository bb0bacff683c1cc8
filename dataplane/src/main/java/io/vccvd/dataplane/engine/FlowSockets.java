package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;

/**
 * Lends tunnels the sockets by which flows get different UDP source ports (RFC 7510 §3). An ordinary socket sends from one
 * port only. A raw socket could send from any, but needs a privilege, cannot send many datagrams as one, and is not matched
 * by an IPsec policy that names ports.
 */
final class FlowSockets {
    /** The ports of one tunnel, its own included. More would spread flows more evenly, but make each batch smaller. */
    static final int PORTS = 16;

    private static final int MOST_TUNNELS = 256;

    private final IpPorts ports;
    private final Semaphore allowance;

    /** The sockets will take at most this many descriptors. */
    FlowSockets(IpPorts ports, long descriptors) {
        this.ports = ports;
        allowance = new Semaphore((int) Math.min(MOST_TUNNELS, descriptors / PORTS));
    }

    /** All the further sockets of one tunnel, or none if they cannot be had now. */
    List<Port> lend(InetAddress address) {
        if (!allowance.tryAcquire()) {
            return List.of();
        }
        List<Port> sockets = new ArrayList<>();
        try {
            while (sockets.size() < PORTS - 1) {
                sockets.add(ports.dynamic(address, false));
            }
            return List.copyOf(sockets);
        } catch (IOException _) {
            sockets.forEach(Port::close);
            allowance.release();
            return List.of();
        }
    }

    void giveBack(List<Port> sockets) {
        if (!sockets.isEmpty()) {
            sockets.forEach(Port::close);
            allowance.release();
        }
    }
}
