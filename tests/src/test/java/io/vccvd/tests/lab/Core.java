package io.vccvd.tests.lab;

import java.util.stream.Stream;

/** Two namespaces for PEs, joined by a veth whose ends are both called core. */
public record Core(Host a, Host b) {
    public static final String A = "192.0.2.1";
    public static final String B = "192.0.2.2";
    public static final String A6 = "2001:db8::1";
    public static final String B6 = "2001:db8::2";

    public static Core of(Lab lab) {
        Core core = new Core(lab.namespace(), lab.namespace());
        core.a.link("core", core.b, "core");
        core.a.ip("link set core mtu 1700");
        core.b.ip("link set core mtu 1700");
        core.a.address("core", A + "/24");
        core.b.address("core", B + "/24");
        core.a.address("core", A6 + "/64");
        core.b.address("core", B6 + "/64");
        return core;
    }

    /** Makes the kernel finish checksums and segments before a capture sees them, as a real wire has them. */
    public Core withoutOffloads() {
        Needs.packages("ethtool");
        Stream.of(a, b)
                .forEach(host ->
                        host.must("ethtool", "-K", "core", "tx", "off", "gro", "off", "tx-udp-segmentation", "off"));
        return this;
    }
}
