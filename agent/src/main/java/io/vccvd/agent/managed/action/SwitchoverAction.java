package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;
import java.util.Optional;

/** The switchover action of a redundancy group. */
public record SwitchoverAction(Engine engine, Groups groups) implements Actions.Handler {

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedGroup group = groups.require(key.getFirst());
        Optional<String> refusal =
                engine.switchover(group.group(), input.optional("to")).join();
        if (refusal.isPresent()) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, DataError.printable(refusal.get()))
                    .at(Groups.pathOf(group.name()))
                    .exception();
        }
        output.set("active", group.status().active());
    }
}
