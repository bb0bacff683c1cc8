package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The management address comes after the agent has started, as it does with DHCP. */
@SideBySide
class LateAddressIT {
    private static final String ADDRESS = "192.0.2.9";
    private static final String WAITING = "//alarm[alarm-type-id='not-listening']/resource";

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void thePseudowiresRunMeanwhileAndEachProtocolListensWhenItCan() {
        Host host = lab.namespace();
        Path state = lab.path("state");
        Path config = lab.file(
                "config.xml", Config.credentials("") + Config.tunnel("127.0.0.1", "127.0.0.2") + Config.many(1, ""));
        Daemon agent = host.start(
                Pe.COMMAND,
                List.of("run", "--state-dir", state, "--config", config),
                List.of("--snmp", ADDRESS + ":161", "--netconf", ADDRESS + ":830", "--metrics", ADDRESS + ":9100"));
        LocalSession session = new LocalSession(lab, agent, state);
        String alarms = "<alarms xmlns='urn:vccvd:alarms'/>";
        assertThat(session.get(alarms).all(WAITING)).containsExactlyInAnyOrder("SNMP", "NETCONF", "metrics");
        assertThat(session.get(Config.change("pw00000", "<state/>")).at("//oper-status"))
                .isEqualTo("up");

        host.address("lo", ADDRESS + "/32");
        eventually(() -> assertThat(session.get(alarms).all(WAITING)).isEmpty());
        assertThat(new NetSnmp(host, ADDRESS + ":161", NetSnmp.V3).get(NetSnmp.PW + ".38.1"))
                .isEqualTo("1");
        assertThat(new Ncclient(host).connect(ADDRESS, 830, "admin", Config.PASSWORD))
                .containsOnlyDigits();
        assertThat(host.must(
                        Host.PYTHON,
                        "-c",
                        "import http.client as h; c = h.HTTPConnection('" + ADDRESS
                                + ":9100'); c.request('GET', '/health'); print(c.getresponse().read().decode())"))
                .startsWith("ok");
        assertThat(agent.output()).containsOnlyOnce("cannot listen for SNMP on " + ADDRESS);
    }
}
