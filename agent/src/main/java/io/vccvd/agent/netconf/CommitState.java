package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.CommitLog;
import io.vccvd.agent.store.CommitRecord;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Optional;

/** The container {@code commits} of vccvd-commits. */
record CommitState(CommitLog log) {
    void addTo(Container.Builder commits) {
        SchemaNode list = Schema.get().node("commits/commit");
        commits.set("write-fault", log.fault())
                .put(EntryList.of(list, log.ids().stream().map(id -> entry(list, id))));
    }

    private Container entry(SchemaNode list, long id) {
        Container.Builder entry = Container.builder(list).set("id", id);
        log.find(id).ifPresentOrElse(record -> describe(record, entry), () -> entry.set("cause", "damaged"));
        return entry.build();
    }

    private static void describe(CommitRecord record, Container.Builder entry) {
        CommitRecord.Author author = record.author();
        entry.set("time", record.time())
                .set("user", unlessEmpty(author.user()))
                .set("interface", CanonicalForm.of(author.via()))
                .set("source-host", unlessEmpty(author.host()))
                .set("session-id", Optional.of(author.sessionId()).filter(id -> id != 0))
                .set("cause", CanonicalForm.of(record.cause()))
                .set("restored", record.restored())
                .set("needed-confirmation", record.unconfirmed())
                .set("comment", unlessEmpty(author.comment()))
                .set("summary", unlessEmpty(record.summary()));
    }

    private static Optional<String> unlessEmpty(String text) {
        return Optional.of(text).filter(_ -> !text.isEmpty());
    }
}
