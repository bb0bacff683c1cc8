package io.vccvd.agent.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.yang.data.DataException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What names an address needs LDP to run in that address's family. */
class LdpRulesTest {
    private static final String BOTH = "<ipv6><transport-address>2001:DB8:0::1</transport-address></ipv6>";
    private static final String ONLY =
            "<ipv6><transport-address>2001:db8::1</transport-address><mode>ipv6-only</mode></ipv6>";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                BOTH + " | 2001:db8::1 | |",
                BOTH + " | 192.0.2.1 | |",
                ONLY + " | 2001:db8::1 | |",
                "'' | 2001:db8::1 | blue | configure /ldp/ipv6 with a transport-address",
                BOTH + " | 2001:db8::3 | blue | is not LDP's transport address, 2001:db8::1",
                ONLY + " | 192.0.2.1 | blue | LDP does not run over IPv4",
                ONLY + "<interface>core</interface> | 2001:db8::1 | ldp/interface | use /ldp/ipv6/interface",
                ONLY
                        + "<targeted-peer>192.0.2.9</targeted-peer> | 2001:db8::1 | targeted-peer | does not run over IPv4",
                "<targeted-peer>2001:db8::9</targeted-peer> | 192.0.2.1 | targeted-peer | does not run over IPv6",
                "<ipv6><transport-address>fe80::1</transport-address></ipv6> | 192.0.2.1 | ipv6/transport-address | fe80::1"
            })
    void aFamilyThatIsOffIsRefusedWithItsPlaceAndItsCause(String ldp, String local, String place, String cause) {
        String xml = """
                <ldp xmlns='urn:vccvd:ldp'><lsr-id>192.0.2.1</lsr-id>%s</ldp>
                <tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>t</name><local-address>%s</local-address>
                <remote-address>%s</remote-address><mpls-udp/></tunnel></tunnels>
                <pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>blue</name><tunnel>t</tunnel>
                <pw-id>1</pw-id><ldp/></pseudowire></pseudowires>
                """.formatted(ldp, local, local + "2");

        DataException refusal = catchThrowableOfType(DataException.class, () -> Rules.check(TestStore.content(xml)));

        if (cause == null) {
            assertThat(refusal).isNull();
        } else {
            assertThat(refusal).hasMessageContainingAll(place, cause);
        }
    }
}
