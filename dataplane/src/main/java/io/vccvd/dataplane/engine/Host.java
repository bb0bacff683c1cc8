package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.AbsentException;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Threads;
import io.vccvd.dataplane.pw.ProviderEdge;
import java.io.IOException;
import java.util.Collection;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;

/**
 * What sockets are opened with, and what they are joined to.
 *
 * @param udpSenders how many more tunnels over UDP may have sockets of their own
 * @param rawSenders the same for L2TP directly in IP
 * @param circuits the names of the interfaces that are attachment circuits
 */
record Host(
        EngineLoop loop,
        HostWatcher watcher,
        IpPorts ports,
        Semaphore udpSenders,
        Semaphore rawSenders,
        Collection<String> circuits,
        ServiceTags serviceTags) {
    /** The kernel compares each packet that arrives with every raw socket. */
    private static final int MOST_RAW_SENDERS = 128;

    /** Tunnels may take half of the process's descriptors, at two each. */
    static Host of(EngineLoop loop, boolean udpOffload) throws IOException {
        long descriptors = new Threads().raise(Threads.Limit.OPEN_FILES);
        HostWatcher watcher = new HostWatcher(loop.mishaps);
        return new Host(
                loop,
                watcher,
                new IpPorts(udpOffload, false),
                new Semaphore((int) Math.min(descriptors / 4, Integer.MAX_VALUE)),
                new Semaphore(MOST_RAW_SENDERS),
                new ConcurrentLinkedQueue<>(),
                new ServiceTags(watcher));
    }

    ProviderEdge edge() {
        return loop.edge;
    }

    /** The same, but willing to bind to an address that is not there yet. */
    Host lenient() {
        return new Host(
                loop, watcher, new IpPorts(ports.offload(), true), udpSenders, rawSenders, circuits, serviceTags);
    }

    /** 0 if there is no Ethernet interface of this name. */
    int indexOf(String name) {
        return watcher.interfaces.find(name).map(Interfaces.Info::index).orElse(0);
    }

    Interfaces.Info requireInterface(String name) throws IOException {
        return watcher.interfaces.find(name).orElseThrow(() -> new AbsentException(noInterface(name)));
    }

    static String noInterface(String name) {
        return "there is no Ethernet interface " + name;
    }
}
