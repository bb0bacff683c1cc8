package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Instant;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The operations, through ncclient's own methods wherever it has one. */
@SideBySide
class NetconfOperationsIT {
    private static final String CONTACT = Config.system("<contact/>");
    private static final String NMDA =
            " xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-nmda' xmlns:ds='urn:ietf:params:xml:ns:yang:ietf-datastores'";

    @RegisterExtension
    static final Lab LAB = new Lab();

    private static Pe pe;
    private static String baseline;

    @BeforeAll
    static void start() {
        pe = new Pe(
                LAB.local,
                Config.tunnel(LAB.address(1), LAB.address(2))
                        + Config.pseudowires(Config.pseudowire("blue", 1000, "<mtu>1500</mtu>" + Config.BFD)));
        pe.edit(contact("old"));
        baseline = pe.netconf().config("running").data();
    }

    @AfterEach
    void restore() {
        pe.netconf().call("m.discard_changes()").assertOk();
        pe.netconf()
                .rpc(
                        "<copy-config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><target><running/></target><source><config>"
                                + baseline + "</config></source></copy-config>")
                .assertOk();
        assertThat(pe.netconf().config("running").data()).isEqualTo(baseline);
    }

    private static String contact(String name) {
        return Config.system("<contact>" + name + "</contact>");
    }

    private static String contact() {
        return pe.netconf().get(CONTACT).at("//contact");
    }

    @Test
    void aLockHoldsAgainstSessionsAndSnmpAndEndsWithItsSession() {
        Ncclient holder = pe.login("admin");
        holder.call("m.lock('running')").assertOk();
        Xml denied = pe.netconf().call("m.lock('running')");
        assertThat(denied.all("//error-tag | //error-info/session-id"))
                .containsExactly("lock-denied", holder.eval("m.session_id"));
        assertThat(pe.netconf().edit(contact("x")).verdict()).isEqualTo("in-use");
        assertThat(pe.netconf().call("m.unlock('running')").verdict()).isEqualTo("operation-failed");
        assertThat(pe.snmp().set(".1.3.6.1.2.1.1.4.0", "s", "x")).startsWith("resourceUnavailable");
        assertThat(pe.netconf()
                        .get("<netconf-state><datastores/></netconf-state>")
                        .at("//locked-by-session"))
                .isEqualTo(holder.eval("m.session_id"));
        holder.kill();
        eventually(() -> pe.edit(contact("x")));

        Ncclient victim = pe.login("admin");
        victim.call("m.lock('running')").assertOk();
        pe.netconf().call("m.kill_session(a[0])", victim.eval("m.session_id")).assertOk();
        pe.edit(contact("y"));
        eventually(() -> assertThat(victim.eval("m.connected")).isEqualTo("False"));
    }

    @Test
    void theCandidateMayBeIncompleteUntilItIsCommitted() {
        Ncclient client = pe.netconf();
        client.edit("candidate", Config.pseudowires(Config.pseudowire("red", "later", 2, Config.labels(20, 20))))
                .assertOk();
        Xml invalid = client.call("m.validate('candidate')");
        assertThat(invalid.all("//error-tag | //error-app-tag | //error-path"))
                .containsExactly(
                        "data-missing", "instance-required", "/pw:pseudowires/pw:pseudowire[pw:name='red']/pw:tunnel");
        assertThat(client.call("m.commit()").verdict()).isEqualTo("data-missing");
        client.edit("candidate", Config.tunnels(Config.tunnel("later", LAB.address(1), LAB.address(3), "<mpls-udp/>")))
                .assertOk();
        assertThat(client.config("running").toString()).doesNotContain("later");
        client.call("m.commit()").assertOk();
        assertThat(pe.state("red", "oper-status")).isEqualTo("up");
    }

    @Test
    void aFailedOrTestedEditChangesNothing() throws IOException {
        Ncclient client = pe.netconf();
        client.call(
                        "m.edit_config(target='running', config=a[0], test_option='test-only')",
                        "<config>" + contact("x") + "</config>")
                .assertOk();
        assertThat(client.call(
                                "m.edit_config(target='running', config=a[0], error_option='rollback-on-error')",
                                "<config>" + contact("x") + Config.delete("none") + "</config>")
                        .verdict())
                .isEqualTo("data-missing");
        assertThat(client.edit(Config.pseudowires("<pseudowire operation='delete'><name>blue</name></pseudowire>"))
                        .verdict())
                .isEqualTo("unknown-attribute");
        try (DatagramSocket _ = new DatagramSocket(6635, InetAddress.ofLiteral(LAB.address(4)))) {
            Xml refused = client.edit(contact("x")
                    + Config.tunnels(Config.tunnel("busy", LAB.address(4), LAB.address(2), "<mpls-udp/>")));
            assertThat(refused.at("//error-message"))
                    .startsWith("tunnel \"busy\": cannot bind")
                    .endsWith("the port is in use");
        }
        assertThat(client.config("running").data()).isEqualTo(baseline);
    }

    @Test
    void aConfirmedCommitIsRolledBackByTimeByTheEndOfItsSessionAndByACrash() {
        Ncclient listener = pe.login("admin").subscribe();
        Ncclient client = pe.login("admin");
        client.edit("candidate", contact("timed")).assertOk();
        client.call("m.commit(confirmed=True, timeout='1')").assertOk();
        listener.awaitNotification("//netconf-confirmed-commit[confirm-event='timeout']");
        assertThat(contact()).isEqualTo("old");

        client.edit("candidate", contact("dropped")).assertOk();
        client.call("m.commit(confirmed=True)").assertOk();
        assertThat(contact()).isEqualTo("dropped");
        client.kill();
        listener.awaitNotification("//netconf-confirmed-commit[confirm-event='cancel']");
        assertThat(contact()).isEqualTo("old");

        listener.edit("candidate", contact("kept")).assertOk();
        listener.call("m.commit(confirmed=True, persist='token')").assertOk();
        listener.call("m.close_session()").assertOk();
        pe.netconf().call("m.commit(persist_id='token')").assertOk();
        pe.netconf().edit("candidate", contact("crashed")).assertOk();
        pe.netconf().call("m.commit(confirmed=True, persist='token')").assertOk();
        pe.killAndRestart();
        assertThat(contact()).isEqualTo("kept");
    }

    @Test
    void theSameEditTwiceGivesTheSameBytes() {
        String edit = Config.system(
                "<user><name>x</name><password>$0$clear</password></user><snmp><user><name>y</name><auth-password>12345678</auth-password><priv-password>87654321</priv-password></user></snmp>");
        pe.edit(edit);
        String first = pe.netconf().config("running").data();
        pe.edit(edit);
        assertThat(pe.netconf().config("running").data()).isEqualTo(first).doesNotContain("clear", "12345678");
    }

    @Test
    void defaultsAreReportedAsAsked() {
        Function<String, Xml> inMode = mode -> pe.netconf()
                .call("m.get_config('running', filter=('xpath', '//mtu | //control-word'), with_defaults=a[0])", mode)
                .assertOk();
        assertThat(inMode.apply("explicit").all("//pseudowire/*")).containsExactly("blue", "1500");
        assertThat(inMode.apply("trim").all("//pseudowire/*")).isEmpty();
        assertThat(inMode.apply("report-all").all("//pseudowire/*")).containsExactly("blue", "1500", "true");
        assertThat(inMode.apply("report-all-tagged").all("//pseudowire/*[@*[contains(name(), 'default')]]"))
                .containsExactly("true");
    }

    @Test
    void nmdaReadsAndWrites() {
        Ncclient client = pe.netconf();
        String blue = "<subtree-filter>" + Config.change("blue", "") + "</subtree-filter>";
        client.rpc("<edit-data" + NMDA + "><datastore>ds:running</datastore><config>" + contact("nmda")
                        + "</config></edit-data>")
                .assertOk();
        assertThat(client.rpc("<get-data" + NMDA + "><datastore>ds:intended</datastore></get-data>")
                        .at("//contact"))
                .isEqualTo("nmda");
        assertThat(client.rpc("<edit-data" + NMDA + "><datastore>ds:operational</datastore><config/></edit-data>")
                        .verdict())
                .isEqualTo("invalid-value");
        Function<String, Xml> operational = more -> client.rpc(
                        "<get-data" + NMDA + "><datastore>ds:operational</datastore>" + blue + more + "</get-data>")
                .assertOk();
        assertThat(operational.apply("").all("//control-word | //pw-index")).containsExactly("true", "1");
        assertThat(operational.apply("<config-filter>false</config-filter>").all("//control-word | //pw-index"))
                .containsExactly("1");
        assertThat(operational.apply("<max-depth>2</max-depth>").all("//pw-id | //state | //pw-index"))
                .containsExactly("1000", "");
    }

    @Test
    void aGuestSeesNoSecretsEvenThroughFilters() {
        Ncclient guest = pe.login("guest");
        assertThat(guest.call("m.get()").assertOk().toString())
                .contains("blue")
                .doesNotContain(Config.READ, "$6$", "$key$");
        assertThat(guest.get(Config.snmp("<community><secret>" + Config.READ + "</secret></community>"))
                        .data())
                .isEmpty();
        assertThat(guest.call("m.get(filter=('xpath', \"//community[starts-with(secret, 'r')]\"))")
                        .assertOk()
                        .data())
                .isEmpty();
        assertThat(guest.edit(contact("x")).verdict()).isEqualTo("access-denied");
        assertThat(guest.action("blue", "<reset/>").verdict()).isEqualTo("access-denied");
        assertThat(guest.call("m.kill_session('1')").all("//error-tag | //error-path"))
                .containsExactly("access-denied", "/nc:rpc/nc:kill-session");
        assertThat(pe.netconf().get("<nacm/>").number("//denied-operations")).isGreaterThanOrEqualTo(2);
    }

    @Test
    void changesAreNotifiedWithTheirUserAndCanBeReplayed() {
        String start = Instant.now().toString();
        pe.edit(contact("by-netconf"));
        assertThat(pe.snmpV3().set(".1.3.6.1.2.1.1.4.0", "s", "by-snmp")).isEqualTo("ok");
        assertThat(contact()).isEqualTo("by-snmp");
        Ncclient late = pe.login("guest");
        late.call(
                        "m.create_subscription(filter=('xpath', '/netconf-config-change'), start_time=a[0], stop_time=a[1])",
                        start,
                        Instant.now())
                .assertOk();
        assertThat(late.nextNotification().all("//username | //target | //operation"))
                .containsExactly("admin", "/sys:system/sys:contact", "replace");
        assertThat(late.nextNotification().all("//username | //session-id")).containsExactly("nms", "0");
        assertThat(late.nextNotification().all("//replayComplete")).hasSize(1);
        assertThat(late.nextNotification().all("//notificationComplete")).hasSize(1);
        assertThat(late.subscribe().call("m.create_subscription()").verdict()).isEqualTo("operation-failed");
    }
}
