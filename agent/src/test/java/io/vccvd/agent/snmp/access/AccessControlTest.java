package io.vccvd.agent.snmp.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.snmp4j.security.SecurityModel.SECURITY_MODEL_SNMPv2c;
import static org.snmp4j.security.SecurityModel.SECURITY_MODEL_USM;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.Security;
import io.vccvd.agent.store.Configuration;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snmp4j.agent.mo.snmp.CoexistenceInfo;
import org.snmp4j.agent.mo.snmp.CoexistenceInfoProvider;
import org.snmp4j.agent.security.VACM;
import org.snmp4j.security.SecurityLevel;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.UdpAddress;

class AccessControlTest {
    private static final String SYS_NAME = "1.3.6.1.2.1.1.5.0";

    /** One object of each administrative table or spin lock. */
    private static final List<String> ADMINISTRATIVE = Stream.of(
                    "12.1.1.0",
                    "12.1.2.1.2.97",
                    "12.1.3.1.2.97",
                    "13.1.1.1.2.97",
                    "15.1.2.1.0",
                    "16.1.1.1.1.0",
                    "18.1.1.1.2.97")
            .map("1.3.6.1.6.3."::concat)
            .toList();

    /** snmpEngineID, snmpUnknownContexts and usmStatsWrongDigests. */
    private static final List<String> OF_THE_ENGINE =
            List.of("1.3.6.1.6.3.10.2.1.1.0", "1.3.6.1.6.3.12.1.5.0", "1.3.6.1.6.3.15.1.1.5.0");

    private static Container snmp(String content) throws DataException {
        String xml = "<config><system xmlns='urn:vccvd:system'><snmp>" + content + "</snmp></system></config>";
        return EditReader.read(
                        XmlParser.parse(xml.getBytes(UTF_8)),
                        Schema.get().root(),
                        Operation.MERGE,
                        EditReader.Content.EDIT)
                .applyTo(Configuration.empty().root())
                .child("system")
                .child("snmp");
    }

    private static String community(String name, String secret, String rest) {
        return "<community><name>%s</name><secret>%s</secret>%s</community>".formatted(name, secret, rest);
    }

    private static boolean allows(VACM vacm, String name, int model, int level, int use, String oid) {
        return vacm.isAccessAllowed(new OctetString(), Policy.octets(name), model, level, use, new OID(oid))
                == VACM.VACM_OK;
    }

    private static boolean reads(VACM vacm, String community, String oid) {
        return allows(vacm, community, SECURITY_MODEL_SNMPv2c, SecurityLevel.NOAUTH_NOPRIV, VACM.VIEW_READ, oid);
    }

    @Test
    void aReadOnlyPrincipalSeesAdministrationOnlyWhereItsViewNamesIt() throws DataException {
        VACM vacm = Policy.of(
                        snmp("<view><name>wide</name><include>1.3.6.1</include><include>1.3.6.1.6.3.15</include></view>"
                                + "<view><name>audit</name><include>1</include><include>1.3.6.1.6.3.16</include></view>"
                                + community("plain", "s1", "")
                                + community("wide", "s2", "<view>wide</view>")
                                + community("auditor", "s3", "<view>audit</view>")
                                + community("chief", "s4", "<access>read-write</access>")
                                + community("deputy", "s5", "<access>read-write</access><view>wide</view>")))
                .toVacm();
        for (String name : List.of("plain", "wide", "auditor", "chief", "deputy")) {
            assertThat(OF_THE_ENGINE).allMatch(oid -> reads(vacm, name, oid));
        }
        assertThat(ADMINISTRATIVE)
                .noneMatch(oid -> reads(vacm, "plain", oid) || reads(vacm, "wide", oid))
                .allMatch(oid -> reads(vacm, "chief", oid) && reads(vacm, "deputy", oid))
                .filteredOn(oid -> reads(vacm, "auditor", oid))
                .containsExactly("1.3.6.1.6.3.16.1.1.1.1.0");
    }

    @Test
    void aUserAndACommunityOfOneNameKeepTheirOwnRights() throws DataException {
        VACM vacm = Policy.of(
                        snmp(community("nms", "s1", "") + "<user><name>nms</name><access>read-write</access></user>"))
                .toVacm();
        assertThat(allows(vacm, "nms", SECURITY_MODEL_USM, SecurityLevel.AUTH_PRIV, VACM.VIEW_WRITE, SYS_NAME))
                .isTrue();
        assertThat(allows(vacm, "nms", SECURITY_MODEL_USM, SecurityLevel.AUTH_NOPRIV, VACM.VIEW_READ, SYS_NAME))
                .isFalse();
        assertThat(allows(vacm, "nms", SECURITY_MODEL_SNMPv2c, SecurityLevel.NOAUTH_NOPRIV, VACM.VIEW_WRITE, SYS_NAME))
                .isFalse();
    }

    @Test
    void noViewIsTakenForAnotherWhateverItsName() throws DataException {
        String longName = "é".repeat(63);
        List<String> names =
                List.of("all", "all-restricted", "#", longName + "a", longName + "b", Index.shortName(longName + "a"));
        StringBuilder xml = new StringBuilder(community("free", "s3cret", ""));
        for (int i = 0; i < names.size(); i++) {
            xml.append("<view><name>%s</name><include>1.3.%d</include></view>".formatted(names.get(i), i))
                    .append(community(names.get(i), "s3cret" + i, "<view>" + names.get(i) + "</view>"));
        }
        Policy policy = Policy.of(snmp(xml.toString()));
        VACM vacm = policy.toVacm();
        assertThat(policy.views()).allMatch(view -> view.name().getBytes(UTF_8).length <= 32);
        for (int i = 0; i < names.size(); i++) {
            assertThat(reads(vacm, "free", "1.3." + i)).isTrue();
            for (int other = 0; other < names.size(); other++) {
                assertThat(reads(vacm, Index.shortName(names.get(i)), "1.3." + other))
                        .isEqualTo(i == other);
            }
        }
    }

    @Test
    void aLongNameIsShortenedTheSameWayForEver() {
        // printf a%.0s $(seq 33) | sha256sum
        assertThat(Index.shortName("a".repeat(33))).isEqualTo("a".repeat(15) + "~852785c805c77e71");
        assertThat(Index.shortName("a".repeat(32))).isEqualTo("a".repeat(32));
    }

    @Test
    void aNameThatHoldsACommunityStringIsNotShown() throws DataException {
        Container snmp = snmp(community("#1", "zebra", "")
                + community("Public-RO", "public", "")
                + community("zebra" + "x".repeat(40), "other", "")
                + "<view><name>public</name></view>");
        assertThat(Principal.allIn(snmp)).map(Principal::securityName).containsExactly("#1", "#2", "#3");
        assertThat(Policy.of(snmp).views()).map(View::name).noneMatch(name -> name.contains("public"));
    }

    @Test
    void aSubtreeTooLongForItsTableNeverWidensAView() throws DataException {
        String deep = "1.3" + ".7".repeat(99);
        VACM vacm = Policy.of(snmp(
                        "<view><name>v</name><include>1.3</include><exclude>%s</exclude><include>%s</include></view>"
                                        .formatted(deep, deep.replace("1.3", "1.4"))
                                + community("c", "s1", "<view>v</view>")))
                .toVacm();
        assertThat(reads(vacm, "c", SYS_NAME)).isTrue();
        assertThat(reads(vacm, "c", deep)).isFalse();
        assertThat(reads(vacm, "c", "1.4" + ".7".repeat(90))).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.128/25, 192.0.2.200, true",
        "192.0.2.128/25, 192.0.2.127, false",
        "192.0.2.1/32, 192.0.2.1, true",
        "0.0.0.0/0, 198.51.100.1, true",
        "0.0.0.0/0, 2001:db8::1, false",
        "::/0, 192.0.2.1, false",
        "2001:db8::/33, 2001:db8:7fff::1, true",
        "2001:db8::/33, 2001:db8:8000::1, false",
        "fe80::/10, fe80::1%1, true",
        "192.0.2.1/32, 203.0.113.9, true"
    })
    void aCommunityIsAcceptedOnlyFromItsSources(String prefix, String host, boolean accepted) throws DataException {
        CoexistenceInfoProvider communities = new AccessControl(
                        snmp(community("a", "s1", "<source>0.0.0.0/0</source><source>::/0</source>")
                                + community(
                                        "b b", "sé", "<source>" + prefix + "</source><source>203.0.113.0/24</source>")),
                        new Security(new EngineIdentity("80007ed90501", 1)).newDispatcher())
                .communities();
        CoexistenceInfo sender = communities.getCoexistenceInfo(Policy.octets("sé"))[0];
        assertThat(sender.getSecurityName()).hasToString("b b");
        assertThat(communities.passesFilter(new UdpAddress(InetAddress.ofLiteral(host), 40_000), sender))
                .isEqualTo(accepted);
    }
}
