package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A datastore in a directory, with helpers to edit it by XML. */
final class TestStore implements AutoCloseable {
    static final Origin ONE = new Origin("one", 1, Optional.empty(), true);
    static final Origin TWO = new Origin("two", 2, Optional.empty(), true);

    final List<Confirmation.Step> steps = new CopyOnWriteArrayList<>();
    final Datastore datastore;

    private final StateDirectory directory;
    private final ScheduledExecutorService timers = Executors.newSingleThreadScheduledExecutor();

    TestStore(Path path, Participant... participants) throws IOException, DataException {
        directory = StateDirectory.open(path);
        datastore = new Datastore(
                directory, List.of(new Passwords(new SecureRandom())), timers, (step, _, _) -> steps.add(step));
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

    void edit(Origin origin, Target target, String xml) throws DataException {
        Element config =
                XmlParser.parse(("<config xmlns:nc='" + Element.NETCONF + "'>" + xml + "</config>").getBytes(UTF_8));
        datastore.edit(
                origin,
                target,
                EditReader.read(config, Schema.get().root(), Operation.MERGE, EditReader.Content.EDIT),
                false,
                false);
    }

    void edit(String xml) throws DataException {
        edit(ONE, Target.RUNNING, xml);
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
        timers.shutdownNow();
        directory.close();
    }
}
