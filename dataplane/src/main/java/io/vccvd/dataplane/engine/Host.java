package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.pw.ProviderEdge;
import java.io.IOException;

/** What sockets are opened with, and what they are joined to. */
record Host(EngineLoop loop, HostWatcher watcher, IpPorts ports) {
    ProviderEdge edge() {
        return loop.edge;
    }

    /** The same, but willing to bind to an address, or wait for an interface, that is not there yet. */
    Host lenient() {
        return new Host(loop, watcher, new IpPorts(ports.offload(), true));
    }

    void requireInterface(String name) throws IOException {
        if (!ports.absentAddress() && watcher.interfaces.find(name).isEmpty()) {
            throw new IOException("there is no Ethernet interface " + name);
        }
    }
}
