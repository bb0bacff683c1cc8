package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.config.GroupSettings;
import io.vccvd.agent.managed.config.Interruptions;
import io.vccvd.agent.managed.config.Rename;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Access;
import io.vccvd.agent.store.Change;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Confirmation;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Footprint;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.Rollback;
import io.vccvd.agent.store.SwitchRules;
import io.vccvd.agent.store.Target;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The operations of vccvd-commits. */
final class CommitCalls {
    private static final String NAMESPACE = "urn:vccvd:commits";
    private static final SchemaNode COMMIT = Schema.get().node("commits/commit");
    private static final String PSEUDOWIRES = Indexes.Kind.PSEUDOWIRE.list();

    /** The heap that a line of a difference takes, as a share of what reading its node from a request would. */
    private static final int LINE_SHARE = 4;

    private final Datastore datastore;

    CommitCalls(Datastore datastore) {
        this.datastore = datastore;
    }

    Reply getCommit(Element operation, Session session) throws DataException {
        long id = readableId(input(operation), session);
        session.reserve(datastore.log().require(id).weight());
        List<Change> changes = datastore.log().changes(id, datastore.access(session.origin()));
        return okIfEmpty(changes.isEmpty(), xml -> changes.forEach(change -> write(change, xml)));
    }

    Reply previewCommit(Element operation, Session session) throws DataException {
        var _ = input(operation);
        return preview(datastore.validate(session.origin(), Target.CANDIDATE), session, false);
    }

    Reply rollback(Element operation, Session session) throws DataException {
        Container input = input(operation);
        Rollback rollback = new Rollback(datastore.log(), readableId(input, session), input.flag("credentials"));
        session.reserve(rollback.weight());
        Datastore.Outcome outcome =
                datastore.rollBack(origin(input, session), rollback, confirmation(input), input.flag("dry-run"));
        boolean maySeeSecrets = datastore.access(session.origin()).isUnrestricted();
        return reply(outcome, input, session, rollback.leftCredentials() && maySeeSecrets);
    }

    Reply deleteService(Element operation, Session session) throws DataException {
        Container input = input(operation);
        String name = input.text("name");
        return change(input, session, List.of(), now -> {
            Optional<String> service = serviceOnly(name, now, session);
            if (service.isPresent()) {
                return now.root().toBuilder()
                        .list(service.get(), list -> list.without(List.of(name)))
                        .build();
            }
            requirePseudowire(name, now, session);
            SwitchRules.refuseIfSegment(now.validated(), name);
            return GroupSettings.withoutMember(now, name).toBuilder()
                    .list(PSEUDOWIRES, list -> list.without(List.of(name)))
                    .build();
        });
    }

    Reply renameService(Element operation, Session session) throws DataException {
        Container input = input(operation);
        String name = input.text("name");
        List<Indexes.Assignment> wishes = new ArrayList<>();
        return change(input, session, wishes, now -> {
            requirePseudowire(name, now, session);
            DataPath successor = DataPath.entry(Schema.get().node(PSEUDOWIRES), input.text("new-name"));
            if (!datastore.access(session.origin()).maySee(successor)) {
                // Otherwise the answer would tell whether that name is taken.
                throw DataError.of(ErrorTag.ACCESS_DENIED, "this user may not read a pseudowire of the new name")
                        .exception();
            }
            return Rename.apply(now, name, input.text("new-name"), wishes);
        });
    }

    /** If a name is that of no pseudowire, the list of the redundancy group or else the switch that has it and can be read. */
    private Optional<String> serviceOnly(String name, Configuration now, Session session) {
        return Stream.of(GroupRules.LIST, SwitchRules.LIST)
                .filter(_ -> now.root().list(PSEUDOWIRES).get(name).isEmpty())
                .filter(list -> {
                    DataPath entry = DataPath.entry(Schema.get().node(list), name);
                    return entry.find(now.root()).isPresent()
                            && datastore.access(session.origin()).maySee(entry);
                })
                .findFirst();
    }

    /** A pseudowire that the user cannot read is as good as absent. */
    private void requirePseudowire(String name, Configuration now, Session session) throws DataException {
        DataPath path = DataPath.entry(Schema.get().node(PSEUDOWIRES), name);
        if (path.find(now.root()).isEmpty()
                || !datastore.access(session.origin()).maySee(path)) {
            throw DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                    .at(path)
                    .exception();
        }
    }

    private Reply change(
            Container input, Session session, List<Indexes.Assignment> wishes, Datastore.Transformation change)
            throws DataException {
        return reply(
                datastore.change(origin(input, session), change, wishes, confirmation(input), input.flag("dry-run")),
                input,
                session,
                false);
    }

    private static Container input(Element operation) throws DataException {
        SchemaNode rpc = Schema.get().root().operation(operation.name()).orElseThrow();
        Container input = EditReader.data(operation, rpc.child("input"), EditReader.Content.ANY);
        Validator.validateInput(input);
        return input;
    }

    private long readableId(Container input, Session session) throws DataException {
        if (!datastore.access(session.origin()).maySee(DataPath.entry(COMMIT, input.text("id")))) {
            throw DataError.of(ErrorTag.ACCESS_DENIED, "this user may not read commit " + input.text("id"))
                    .exception();
        }
        return input.number("id");
    }

    private static Origin origin(Container input, Session session) {
        return session.origin().saying(input.optional("comment").orElse("").strip());
    }

    private static Confirmation confirmation(Container input) throws DataException {
        Optional<Duration> timeout =
                input.optional("confirm-timeout").map(Long::valueOf).map(Duration::ofSeconds);
        if (timeout.isEmpty() && input.has("persist")) {
            throw DataError.of(ErrorTag.MISSING_ELEMENT, "persist needs confirm-timeout")
                    .info("bad-element", "confirm-timeout")
                    .exception();
        }
        return new Confirmation(timeout, input.optional("persist").map(String::strip), Optional.empty());
    }

    private Reply reply(Datastore.Outcome outcome, Container input, Session session, boolean leftCredentials)
            throws DataException {
        if (input.flag("dry-run")) {
            return preview(outcome.commit(), session, leftCredentials);
        }
        return okIfEmpty(outcome.id().isEmpty() && !leftCredentials, xml -> {
            outcome.id()
                    .ifPresent(id -> xml.start("commit-id", NAMESPACE)
                            .text(id.toString())
                            .end());
            writeCredentials(leftCredentials, xml);
        });
    }

    private Reply preview(Commit commit, Session session, boolean leftCredentials) throws DataException {
        session.reserve(commit.differences().stream()
                        .flatMap(difference -> Stream.of(difference.before(), difference.after()))
                        .mapToLong(node -> node == null ? 0 : Footprint.toRead(node))
                        .sum()
                / LINE_SHARE);
        Access access = datastore.access(session.origin());
        List<Change> changes = Change.of(commit, access);
        List<Interruptions.Interruption> interruptions = Interruptions.of(commit.before(), commit.after()).stream()
                .filter(interruption -> access.maySee(pathOf(interruption)))
                .toList();
        return okIfEmpty(changes.isEmpty() && interruptions.isEmpty() && !leftCredentials, xml -> {
            changes.forEach(change -> write(change, xml));
            interruptions.forEach(interruption -> xml.start("interruption", NAMESPACE)
                    .leaf("kind", CanonicalForm.of(interruption.kind()))
                    .leaf("name", interruption.name())
                    .leaf("reason", interruption.reason())
                    .end());
            writeCredentials(leftCredentials, xml);
        });
    }

    private static DataPath pathOf(Interruptions.Interruption interruption) {
        String list = switch (interruption.kind()) {
            case PSEUDOWIRE -> PSEUDOWIRES;
            case LSP -> Indexes.Kind.LSP.list();
            case REDUNDANCY_GROUP -> GroupRules.LIST;
            case SWITCH -> SwitchRules.LIST;
        };
        return DataPath.entry(Schema.get().node(list), interruption.name());
    }

    private static void writeCredentials(boolean left, XmlWriter xml) {
        if (left) {
            xml.start("credentials-kept", NAMESPACE).end();
        }
    }

    private static void write(Change change, XmlWriter xml) {
        xml.start("change", NAMESPACE)
                .leaf("path", change.path())
                .leaf("place", change.path().describe());
        change.before().ifPresent(value -> xml.leaf("before", value));
        change.after().ifPresent(value -> xml.leaf("after", value));
        xml.end();
    }

    /** RFC 7950 §7.14.4. */
    private static Reply okIfEmpty(boolean empty, Reply output) {
        return empty ? Reply.OK : output;
    }
}
