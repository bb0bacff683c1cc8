package io.vccvd.agent.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.netconf.HostKeys;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.store.Confirmation;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StoredState;
import io.vccvd.agent.store.Target;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A state directory in use, as by an agent. */
final class Site implements AutoCloseable {
    private static final Origin USER = new Origin("one", 1, Optional.empty(), true);

    final EngineIdentity identity;
    private final StateDirectory directory;
    private final Datastore datastore;

    Site(Path path) throws IOException, DataException {
        directory = StateDirectory.open(path);
        identity = EngineIdentity.boot(directory);
        HostKeys.load(directory);
        datastore = new Datastore(directory, List.of(), new ManualClock(), (_, _, _) -> {});
        datastore.restore();
    }

    void commit(String contact) throws DataException {
        edit(Target.RUNNING, contact);
    }

    /** A journal whose length is not the expected one is written afresh, as one that has grown long is. */
    void commitAfresh(String contact) throws IOException, DataException {
        Files.writeString(directory.resolve(StoredState.JOURNAL), "c", StandardOpenOption.APPEND);
        commit(contact);
    }

    void commitUnconfirmed(String contact) throws DataException {
        edit(Target.CANDIDATE, contact);
        datastore.commit(USER, new Confirmation(Optional.of(Duration.ofHours(1)), Optional.empty(), Optional.empty()));
    }

    private void edit(Target target, String contact) throws DataException {
        String xml = "<config><system xmlns='urn:vccvd:system'><contact>" + contact + "</contact></system></config>";
        Edit edit = EditReader.read(
                XmlParser.parse(xml.getBytes(UTF_8)), Schema.get().root(), Operation.MERGE, EditReader.Content.EDIT);
        datastore.edit(USER, target, edit, false, false);
    }

    @Override
    public void close() throws IOException {
        directory.close();
    }
}
