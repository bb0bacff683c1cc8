package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.time.Instant;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commit log, rollback and their commands. The tunnel leads back to the agent itself, so that sessions come up. */
@SideBySide
class ChangesIT {
    private static final String XMLNS = " xmlns='urn:vccvd:commits'";
    private static final String LAST_ID = NetSnmp.VCCVD + ".1.28.1.0";

    @RegisterExtension
    static final Lab LAB = new Lab();

    private static Pe pe;

    @BeforeAll
    static void start() {
        String self = LAB.address(1);
        pe = new Pe(
                LAB.local,
                "",
                Config.tunnel(self, self)
                        + Config.pseudowires(
                                Config.pseudowire("blue", 1000, Config.BFD),
                                Config.pseudowire("green", 2000, Config.BFD)),
                "--metrics",
                "127.0.0.1:0");
    }

    private static String run(Object... arguments) {
        Host.Result result = pe.cli(arguments);
        assertThat(result.status()).as(result.all()).isZero();
        return result.out();
    }

    private static long lastId() {
        return Long.parseLong(pe.snmp().get(LAST_ID));
    }

    @Test
    void theLogNamesWhoChangedWhatAndSurvivesAKill() {
        long last = lastId();
        run(
                "load",
                LAB.file("change.xml", Config.change("blue", "<description>one</description>")),
                "--comment",
                "ticket\t7");
        pe.netconf()
                .rpc("<edit-config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><target><running/></target><config>"
                        + Config.snmp("<community><name>new</name><secret>hush-hush</secret></community>")
                        + "</config><comment" + XMLNS + ">for the NMS</comment></edit-config>")
                .assertOk();
        assertThat(pe.snmp().set(".1.3.6.1.2.1.1.6.0", "s", "rack 4")).isEqualTo("ok");
        pe.killAndRestart();

        assertThat(run("show", "commits"))
                .containsPattern("(?m)^1 .* agent +the first configuration$")
                .containsPattern("(?m)^" + (last + 1) + " +\\S+Z +" + System.getProperty("user.name")
                        + " +command-line +pseudowire \"blue\" +ticket\\\\u00097$")
                .containsPattern("(?m)^" + (last + 2) + " .* admin +netconf .* for the NMS$")
                .containsPattern("(?m)^" + (last + 3) + " .* write +snmp +system/location$");
        assertThat(run("show", "commits", last + 2))
                .contains("netconf, from 127.0.0.1", "+ system/snmp/community \"new\", secret: (secret)")
                .doesNotContain("hush-hush");
        assertThat(lastId()).isEqualTo(last + 3);
        assertThat(pe.metric("vccvd_last_commit_id")).isEqualTo(last + 3.0);
        assertThat(pe.metric("vccvd_last_commit_timestamp_seconds")).isEqualTo((double)
                Instant.parse(pe.netconf().get("<commits" + XMLNS + "/>").at("//commit[last()]/time"))
                        .getEpochSecond());
    }

    @Test
    void aDeletedServiceComesBackWithItsIndex() {
        long last = lastId();
        String index = pe.state("green", "pw-index");
        assertThat(run("delete", "green", "--dry-run"))
                .contains(
                        "- pseudowire \"green\", pw-id: 2000", "It would interrupt 1 service:\n  pseudowire \"green\"");
        assertThat(run("delete", "green", "--comment", "by mistake")).contains("(commit " + (last + 1) + ")");
        assertThat(pe.netconf().config("running").all("//pseudowire/name")).containsExactly("blue");

        assertThat(run("rollback", last, "--confirm", 600)).contains("vccvd confirm");
        assertThat(run("confirm")).contains("is confirmed");
        assertThat(pe.state("green", "pw-index")).isEqualTo(index).isNotEmpty();
        assertThat(pe.netconf().get("<commits" + XMLNS + "/>").all("//commit[id > " + last + "]/cause"))
                .containsExactly("edit", "rollback", "confirmation");
    }

    @Test
    void aRenameReadsAsOneAndIsRolledBackWithoutAHit() {
        pe.awaitUp(2);
        long last = lastId();
        String discriminator = pe.state("blue", "bfd/local-discriminator");
        Ncclient admin = pe.netconf();
        admin.rpc("<rename-service" + XMLNS + "><name>blue</name><new-name>navy</new-name></rename-service>")
                .assertOk();
        assertThat(admin.rpc("<get-commit" + XMLNS + "><id>" + (last + 1) + "</id></get-commit>")
                        .all("//change/*[name() != 'path']"))
                .containsExactly("pseudowire \"blue\", name", "blue", "navy");
        String rollback = "<rollback" + XMLNS + "><id>" + last + "</id>%s</rollback>";
        assertThat(admin.rpc(rollback.formatted("<dry-run>true</dry-run>")).all("//change/after | //interruption"))
                .containsExactly("blue");
        admin.rpc(rollback.formatted("")).assertOk();
        assertThat(pe.state("blue", "bfd/local-discriminator"))
                .isEqualTo(discriminator)
                .isNotEmpty();
        assertThat(pe.failures()).isZero();
    }

    @Test
    void aPreviewNamesTheServicesOfATunnel() {
        Ncclient admin = pe.netconf();
        admin.edit(
                        "candidate",
                        Config.tunnels("<tunnel><name>t</name><remote-address>127.0.0.99</remote-address></tunnel>"))
                .assertOk();
        Xml preview = admin.rpc("<preview-commit" + XMLNS + "/>");
        admin.call("m.discard_changes()").assertOk();
        assertThat(preview.all("//interruption/name")).containsExactly("blue", "green");
    }

    @Test
    void editDataAndCopyConfigTakeACommentUnlessTheyWriteTheCandidate() {
        long last = lastId();
        Ncclient admin = pe.netconf();
        String editData = "<edit-data xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-nmda'"
                + " xmlns:ds='urn:ietf:params:xml:ns:yang:ietf-datastores'><datastore>ds:%s</datastore><config>"
                + Config.system("<contact>one</contact>") + "</config><comment" + XMLNS + ">%s</comment></edit-data>";
        assertThat(admin.rpc(editData.formatted("candidate", "lost")).verdict()).startsWith("invalid-value");
        assertThat(admin.rpc(editData.formatted("running", "x".repeat(501))).verdict())
                .startsWith("invalid-value");
        admin.rpc(editData.formatted("running", "by edit-data")).assertOk();
        admin.edit("candidate", Config.system("<contact>two</contact>")).assertOk();
        admin.rpc("<copy-config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><target><running/></target>"
                        + "<source><candidate/></source><comment" + XMLNS + ">by copy-config</comment></copy-config>")
                .assertOk();
        assertThat(admin.get("<commits" + XMLNS + "/>").all("//commit[id > " + last + "]/comment"))
                .containsExactly("by edit-data", "by copy-config");
    }

    @Test
    void aChangeThatCouldNotBeConfirmedIsNotMade() {
        long last = lastId();
        pe.netconf()
                .edit("candidate", Config.system("<contact>unfinished</contact>"))
                .assertOk();
        Host.Result result = pe.cli("delete", "green", "--confirm", 600);
        pe.netconf().call("m.discard_changes()").assertOk();
        assertThat(result.err()).contains("the candidate has changes");
        assertThat(lastId()).isEqualTo(last);
    }

    @Test
    void yanglintAcceptsTheRepliesAndTheLog() {
        Yanglint yanglint = new Yanglint(pe);
        long last = lastId();
        String rollback = "<id>" + last + "</id>";
        pe.edit(Config.snmp("<community><name>later</name><secret>a later secret</secret></community>"));
        assertValidReply(yanglint, "rename-service", "<name>green</name><new-name>lime</new-name>", "commit-id");
        assertValidReply(yanglint, "delete-service", "<name>lime</name><dry-run>true</dry-run>", "interruption");
        assertValidReply(yanglint, "get-commit", "<id>" + (last + 2) + "</id>", "change");
        assertValidReply(yanglint, "rollback", rollback + "<dry-run>true</dry-run>", "credentials-kept");
        assertValidReply(yanglint, "rollback", rollback, "commit-id");
        pe.netconf().edit("candidate", Config.delete("green")).assertOk();
        assertValidReply(yanglint, "preview-commit", "", "interruption");
        pe.netconf().call("m.discard_changes()").assertOk();
        yanglint.assertAccepts(
                "get", pe.netconf().get("<commits" + XMLNS + "/>").data());
    }

    /** To yanglint, a reply is the operation's element with the output inside. */
    private static void assertValidReply(Yanglint yanglint, String operation, String input, String expected) {
        String element = "<" + operation + XMLNS + ">%s</" + operation + ">";
        Xml reply = pe.netconf().rpc(element.formatted(input)).assertOk();
        assertThat(reply.all("//" + expected)).as(reply.toString()).isNotEmpty();
        yanglint.assertAccepts(
                "reply", element.formatted(reply.toString().replaceAll("<\\?xml[^>]*>|</?rpc-reply[^>]*>", "")));
    }

    @Test
    void aRestrictedUserSeesNoSecretAndANewPasswordEndsOtherSessions() {
        Ncclient guest = pe.login("guest");
        assertThat(guest.rpc("<get-commit" + XMLNS + "><id>1</id></get-commit>").all("//place"))
                .contains("user \"admin\"")
                .noneMatch(place -> place.contains("password") || place.contains("secret"));
        assertThat(guest.get("<commits" + XMLNS + "/>").all("//summary")).isEmpty();
        assertThat(guest.rpc("<delete-service" + XMLNS + "><name>blue</name></delete-service>")
                        .verdict())
                .isEqualTo("access-denied");

        Ncclient other = pe.login("admin");
        String password = Config.system("<user><name>admin</name><password>$0$%s</password></user>");
        String sessions =
                "<netconf-state xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring'><sessions/></netconf-state>";
        pe.edit(password.formatted("another one"));
        assertThat(pe.netconf().get(sessions).all("//session[username='admin' or username='guest']/username"))
                .containsExactlyInAnyOrder("admin", "guest");
        eventually(() -> assertThat(other.eval("m.connected")).isEqualTo("False"));
        String newChannel =
                "(lambda c: (c.settimeout(30), c.invoke_subsystem('netconf'), c.recv_stderr(100))[2])(m._session._transport.open_session())";
        assertThat(pe.netconf().eval(newChannel)).contains("the password has changed");
        pe.edit(password.formatted(Config.PASSWORD));
    }
}
