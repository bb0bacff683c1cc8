package io.vccvd.agent.managed.action;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Origin;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The YANG actions, by the path of their schema node. */
public final class Actions {
    /** Carries an action out. */
    public interface Handler {
        /** Fills in the output. {@code key} is that of the list entry that the action was called on. */
        void run(List<String> key, Container input, Container.Builder output, Caller caller) throws DataException;
    }

    /** The session that waits for an action. */
    public interface Caller {
        /** Whether it is still there. */
        boolean isWaiting();

        /** Who it is, for an action that records that, or whose output depends on what the user may read. */
        Origin origin();

        /** Sends a notification to it alone. */
        void tell(Container notification);

        /** Pays for memory that the action is about to take, and holds until its reply is sent. */
        default void reserve(long bytes) throws DataException {}
    }

    private final Map<SchemaNode, Handler> handlers = new HashMap<>();

    /** Registers an action, before the agent serves. */
    public void add(String parent, String name, Handler handler) {
        handlers.put(Schema.get().node(parent).operation(name).orElseThrow(), handler);
    }

    public Container run(DataPath action, Container input, Caller caller) throws DataException {
        Container.Builder output = Container.builder(action.schema().child("output"));
        requireNonNull(handlers.get(action.schema())).run(action.parent().key(), input, output, caller);
        return output.build();
    }
}
