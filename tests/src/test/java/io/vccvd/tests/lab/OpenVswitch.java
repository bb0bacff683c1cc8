package io.vccvd.tests.lab;

import java.nio.file.Path;
import java.util.List;

/** Open vSwitch's userspace datapath, between the devices p1 and p2 of a namespace. */
public final class OpenVswitch {
    private final Host host;
    private final List<String> environment;
    private final Daemon daemon;

    public OpenVswitch(Host host) {
        Needs.packages("openvswitch-switch");
        this.host = host;
        // The paths of its sockets must be short.
        Path directory = host.lab().temporaryDirectory();
        environment = List.of(
                "env",
                "OVS_RUNDIR=" + directory,
                "OVS_LOGDIR=" + directory,
                "OVS_DBDIR=" + directory,
                "OVS_SYSCONFDIR=" + directory);
        host.must(environment, "ovsdb-tool", "create");
        host.start(environment, "ovsdb-server", "--remote=punix:" + directory.resolve("db.sock"))
                .awaitOutput("ovsdb-server (Open vSwitch)");
        host.must(environment, "ovs-vsctl", "--no-wait", "init");
        daemon = host.start(environment, "ovs-vswitchd", "--pidfile");
        String bridge =
                "add-br br0 -- set bridge br0 datapath_type=netdev fail_mode=secure -- add-port br0 p1 -- set interface p1 ofport_request=1 -- add-port br0 p2 -- set interface p2 ofport_request=2";
        host.must(environment, "ovs-vsctl", "-t", "60", List.of(bridge.split(" ", -1)));
    }

    public void flow(String flow) {
        host.must(environment, "ovs-ofctl", "-OOpenFlow13", "add-flow", "br0", flow);
    }

    /** The process that forwards. */
    public Daemon daemon() {
        return daemon;
    }
}
