package io.vccvd.tests.released;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Pe;
import java.nio.file.Path;
import java.util.List;

/** The host that every-feature.xml is written for, and its peer. */
final class Site {
    static final String CONFIG = "every-feature.xml";
    static final String PEER = "peer.xml";

    /** Each of these comes up only if the peer agrees: on a BFD key, a cookie, or the secret of LDP or L2TP. */
    private static final List<String> PROVEN =
            List.of("blue", "over-lsp", "static-l2tp", "l2tp-udp", "l2tp-ip", "ldp-128", "ldp-129", "vlan");

    private Site() {}

    /** Starts the peer, with the configuration in a folder, and returns the other host. */
    static Host withPeer(Lab lab, Path folder) {
        Core core = Core.of(lab);
        for (String port : List.of("ac0", "ac1")) {
            core.a().ip("link add " + port + " up type veth peer name ce-" + port);
            core.a().ip("link set ce-" + port + " up");
        }
        new Pe(core.b(), folder.resolve(PEER));
        return core.a();
    }

    static void awaitUp(Ncclient netconf) {
        eventually(() -> assertThat(netconf.get(Config.pseudowires("<pseudowire><state><bfd/></state></pseudowire>"))
                        .all("//pseudowire[state/bfd/local-state='up']/name"))
                .containsAll(PROVEN));
        eventually(() -> assertThat(netconf.get("<mpls-tp xmlns='urn:vccvd:mpls-tp'/>")
                        .at("//lsp[name='east']/state/last-trace/outcome"))
                .isEqualTo("success"));
    }
}
