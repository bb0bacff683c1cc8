package io.vccvd.agent.netconf;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.store.Origin;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HashMap;
import java.util.Map;

/** Finds the operation of a request, checks that the user may call it, and carries it out. */
final class Operations {
    private interface Query {
        Reply run(Element operation, Session session) throws DataException;
    }

    private interface Command {
        void run(Element operation, Origin origin) throws DataException;
    }

    private final Map<String, Query> byName = new HashMap<>();
    private final NetconfServer server;
    private final ManagedObjects objects;
    private final ActionCall actions;

    Operations(NetconfServer server, ManagedObjects objects) {
        this.server = server;
        this.objects = objects;
        actions = new ActionCall(objects);
        Retrieval retrieval = new Retrieval(objects);
        Editing editing = new Editing(objects.datastore());
        byName.put("get", retrieval::get);
        byName.put("get-config", retrieval::getConfig);
        byName.put("get-data", retrieval::getData);
        byName.put("get-schema", (operation, _) -> Retrieval.getSchema(operation));
        byName.put("create-subscription", this::createSubscription);
        byName.put("close-session", (_, session) -> session.closeAfterReply());
        command("edit-config", editing::editConfig);
        command("edit-data", editing::editData);
        command("copy-config", editing::copyConfig);
        command("delete-config", (operation, _) -> {
            throw Editing.refusalToDelete(operation);
        });
        command("validate", editing::validate);
        command("commit", editing::commit);
        command("cancel-commit", editing::cancelCommit);
        command("discard-changes", editing::discardChanges);
        command("lock", editing::lock);
        command("unlock", editing::unlock);
        command("kill-session", this::killSession);
        CommitCalls commits = new CommitCalls(objects.datastore());
        byName.put("get-commit", commits::getCommit);
        byName.put("preview-commit", commits::previewCommit);
        write("rollback", commits::rollback);
        write("delete-service", commits::deleteService);
        write("rename-service", commits::renameService);
    }

    private void command(String name, Command command) {
        write(name, (operation, session) -> {
            command.run(operation, session.origin());
            return Reply.OK;
        });
    }

    private void write(String name, Query query) {
        byName.put(name, (operation, session) -> {
            try {
                return query.run(operation, session);
            } catch (DataException e) {
                if (e.errors().getFirst().tag() == ErrorTag.ACCESS_DENIED) {
                    session.count(Statistics.Count.DENIED_DATA_WRITES);
                }
                throw e;
            }
        });
    }

    Reply run(Element operation, Session session) throws DataException {
        if (operation.name().equals("action") && operation.namespace().equals(Element.YANG)) {
            return actions.invoke(operation, session);
        }
        SchemaNode rpc = Schema.get()
                .root()
                .operation(operation.name())
                .filter(found -> found.module().namespace().equals(operation.namespace()))
                .orElseThrow(() -> DataError.of(
                                ErrorTag.OPERATION_NOT_SUPPORTED,
                                "there is no operation " + DataError.quote(operation.name()) + " in the namespace "
                                        + DataError.quote(operation.namespace()))
                        .exception());
        if (!objects.datastore().access(session.origin()).mayInvoke(rpc)) {
            session.count(Statistics.Count.DENIED_OPERATIONS);
            throw DataError.of(ErrorTag.ACCESS_DENIED, "this user may not call it")
                    .at(DataPath.root(Schema.get()).child(rpc))
                    .exception();
        }
        return requireNonNull(byName.get(rpc.name())).run(operation, session);
    }

    private Reply createSubscription(Element operation, Session session) throws DataException {
        if (session.isSubscribed()) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "this session has a subscription already")
                    .exception();
        }
        return session.subscribeAfterReply(new Subscription(operation, session, objects));
    }

    private void killSession(Element operation, Origin origin) throws DataException {
        Parameters parameters = new Parameters(operation, "session-id");
        long id = parameters.number("session-id", 0xFFFF_FFFFL).orElseThrow(() -> parameters.missing("session-id"));
        server.sessions().stream()
                .filter(other -> other.origin().sessionId() == id && id != origin.sessionId())
                .findAny()
                .orElseThrow(() -> Parameters.invalid("there is no other session " + id))
                .kill(origin);
    }
}
