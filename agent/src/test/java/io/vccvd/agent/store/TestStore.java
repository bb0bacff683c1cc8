package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.agent.time.ManualClock;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A datastore in a directory, with helpers to edit it by XML. */
final class TestStore implements AutoCloseable {
    static final Origin ONE = new Origin("one", 1, Optional.empty(), true);
    static final Origin TWO = new Origin("two", 2, Optional.empty(), true);

    final List<Confirmation.Step> steps = new CopyOnWriteArrayList<>();
    final ManualClock clock = new ManualClock();
    final Datastore datastore;

    private final StateDirectory directory;

    TestStore(Path path, Participant... participants) throws IOException, DataException {
        this(path, 1L << 40, participants);
    }

    TestStore(Path path, long heap, Participant... participants) throws IOException, DataException {
        directory = StateDirectory.open(path);
        datastore = new Datastore(
                directory, List.of(new Passwords(new SecureRandom())), clock, (step, _, _) -> steps.add(step), heap);
        Stream.of(participants).forEach(datastore::enlist);
        try {
            datastore.restore();
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    static String system(String content) {
        return "<system xmlns='urn:vccvd:system'>" + content + "</system>";
    }

    static String contact(String name) {
        return system("<contact>" + name + "</contact>");
    }

    static String tunnel(String name, String operation, int port) {
        return "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel nc:operation='%s'><name>%s</name><local-address>127.0.0.1</local-address><remote-address>127.0.0.2</remote-address><mpls-udp><local-port>%d</local-port></mpls-udp></tunnel></tunnels>"
                .formatted(operation, name, port);
    }

    /** Static pseudowires on the tunnel t, named p and a number. That number takes the place of each # in the rest. */
    static String pseudowires(int from, int to, String rest) {
        return IntStream.range(from, to)
                .mapToObj(i ->
                        "<pseudowire><name>p%1$d</name><tunnel>t</tunnel><pw-id>%2$d</pw-id><static-mpls><in-label>%2$d</in-label><out-label>%2$d</out-label></static-mpls>%3$s</pseudowire>"
                                .formatted(i, 16 + i, rest.replace("#", String.valueOf(i))))
                .collect(joining("", "<pseudowires xmlns='urn:vccvd:pseudowire'>", "</pseudowires>"));
    }

    static String nacm(String rules) {
        return "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><rule-list><name>l</name>" + rules
                + "</rule-list></nacm>";
    }

    static String rules(int from, int to) {
        return nacm(IntStream.range(from, to)
                .mapToObj(i -> "<rule><name>r" + i + "</name><action>deny</action></rule>")
                .collect(joining()));
    }

    static Edit parse(String xml) throws DataException {
        Element config =
                XmlParser.parse(("<config xmlns:nc='" + Element.NETCONF + "'>" + xml + "</config>").getBytes(UTF_8));
        return EditReader.read(config, Schema.get().root(), Operation.MERGE, EditReader.Content.EDIT);
    }

    static Container content(String xml) throws DataException {
        return parse(xml).applyTo(Configuration.empty().root());
    }

    void edit(Origin origin, Target target, String xml) throws DataException {
        datastore.edit(origin, target, parse(xml), false, false);
    }

    void edit(String xml) throws DataException {
        edit(ONE, Target.RUNNING, xml);
    }

    void doubtDisk() {
        directory.doubt();
    }

    String contact() {
        return datastore.running().system().optional("contact").orElse("");
    }

    static ErrorTag refusal(ThrowingCallable action) {
        DataException refusal = catchThrowableOfType(DataException.class, action);
        assertThat(refusal).as("a refusal").isNotNull();
        return refusal.errors().getFirst().tag();
    }

    @Override
    public void close() throws IOException {
        directory.close();
    }
}
