package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.contact;
import static io.vccvd.agent.store.TestStore.nacm;
import static io.vccvd.agent.store.TestStore.pseudowires;
import static io.vccvd.agent.store.TestStore.refusal;
import static io.vccvd.agent.store.TestStore.rules;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.codec.ConfigFile;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.schema.Schema;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A directory keeps format 1 until it holds something that release 0.1.0 cannot read. */
class StateFormatTest {
    private static final String TUNNEL = TestStore.tunnel("t", "merge", 1);
    private static final String SEQUENCED = pseudowires(0, 1, "<sequencing>true</sequencing>");

    @TempDir
    Path directory;

    private static String path(String path) {
        return nacm("<rule><name>r</name><action>deny</action><path xmlns:p='urn:vccvd:pseudowire' "
                + "xmlns:s='urn:vccvd:system' xmlns:a='urn:vccvd:alarms'>" + path + "</path></rule>");
    }

    private static String ethernet(String content) {
        return "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>e</name><local-address>192.0.2.1</local-address>"
                + "<remote-address>192.0.2.2</remote-address><mpls-ethernet>" + content
                + "</mpls-ethernet></tunnel></tunnels>";
    }

    static Stream<Arguments> edits() {
        return Stream.of(
                Arguments.of("a new leaf", SEQUENCED, 2),
                Arguments.of("a leaf that is still given", ethernet("<interface>core</interface>"), 1),
                Arguments.of("a leaf that was mandatory", ethernet(""), 2),
                Arguments.of("a path to state", path("/p:pseudowires/p:pseudowire[p:name='x']/p:state"), 1),
                Arguments.of("a path to an action", path("/p:pseudowires/p:pseudowire/p:ping"), 1),
                Arguments.of("a path to a new leaf", path("/p:pseudowires/p:pseudowire/p:sequencing"), 2),
                Arguments.of("a path with an old name", path("/a:alarms/a:alarm[a:alarm-type-id='lsp-down']"), 1),
                Arguments.of("a path with a new name", path("/a:alarms/a:alarm[a:alarm-type-id='not-listening']"), 2),
                Arguments.of("a path with the user", path("/s:system/s:user[s:name=$USER]"), 2),
                Arguments.of("4,000 rules", rules(0, 4000), 1),
                Arguments.of("4,001 rules", rules(0, 4001), 2));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("edits")
    void anEditRaisesItOnlyIfItMust(String what, String edit, int format) throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.edit(TUNNEL);
            store.edit(edit);
            assertThat(directory.resolve("format")).as(what).hasContent("vccvd state format " + format);
        }
        new TestStore(directory).close();
    }

    @Test
    void everyFeatureOfThatReleaseCanComeAndGoInFormat1() throws Exception {
        Container empty = Configuration.empty().root();
        byte[] file = Files.readAllBytes(Path.of("../tests/src/test/resources/released/every-feature.xml"));
        Container all = ConfigFile.parse(file, Schema.get()).edit().applyTo(empty);
        assertThat(Difference.between(empty, all))
                .hasSizeGreaterThan(30)
                .allSatisfy(difference -> assertThat(StateFormat.of(List.of(difference)))
                        .as(difference.path().describe())
                        .isOne());
        assertThat(StateFormat.of(Difference.between(all, empty))).isOne();
    }

    @Test
    void aSeedRaisesItToo() throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.datastore.seed(TestStore.parse(TUNNEL + SEQUENCED));
        }
        assertThat(directory.resolve("format")).hasContent("vccvd state format 2");
    }

    @Test
    void nothingNewIsWrittenUnlessTheNumberWasRaisedFirst() throws Exception {
        try (TestStore store = new TestStore(directory)) {
            store.edit(TUNNEL);
            byte[] journal = Files.readAllBytes(directory.resolve(Journal.FILE));
            Files.createDirectories(directory.resolve("format.new/obstacle"));
            refusal(() -> store.edit(SEQUENCED));
            assertThat(directory.resolve(Journal.FILE)).hasBinaryContent(journal);
            store.edit(contact("in the first format"));
        }
    }
}
