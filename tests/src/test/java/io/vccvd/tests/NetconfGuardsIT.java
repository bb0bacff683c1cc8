package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.SideBySide;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a restricted or a stalled client must not be able to do. */
@SideBySide
class NetconfGuardsIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aFilterWithADepthTellsNothingOfASecret() {
        Ncclient guest = new Pe(lab.local, "").login("guest");
        Function<String, String> guess =
                start -> guest.rpc("""
<get-data xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-nmda' xmlns:ds='urn:ietf:params:xml:ns:yang:ietf-datastores' xmlns:s='urn:vccvd:system'>
<datastore>ds:running</datastore><max-depth>2</max-depth>
<xpath-filter>/s:system | /s:system/s:snmp[s:community[starts-with(s:secret, '%s')]]</xpath-filter>
</get-data>""".formatted(start)).assertOk().data();
        assertThat(guess.apply(Config.READ)).contains("<system").isEqualTo(guess.apply("wrong"));
    }

    @Test
    void aClientThatHasStoppedLosesItsLockWhenItTimesOut() {
        Pe pe = new Pe(lab.local, "");
        RawSession stalled = new RawSession(pe, RawSession.authorise(pe, "ed25519"))
                .send(RawSession.HELLO_1_0
                        + RawSession.rpc(
                                "1",
                                "<edit-config><target><running/></target><config>"
                                        + Config.system("<netconf><idle-timeout>3</idle-timeout></netconf>")
                                        + "</config></edit-config>")
                        + "]]>]]>" + RawSession.rpc("locked", "<lock><target><running/></target></lock>") + "]]>]]>");
        stalled.process().awaitOutput("locked");
        lab.local.must("sh", "-c", "kill -STOP " + stalled.process().process().pid());
        eventually(() ->
                assertThat(pe.snmp().set(".1.3.6.1.2.1.1.4.0", "s", "free")).isEqualTo("ok"));
    }
}
