package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Indexes;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;

/**
 * Gives a pseudowire another name. To the datastore that is an ordinary change, which deletes one entry and creates another;
 * the new one has the numbers of the old, and by those {@link EngineUpdate} knows that it is the same pseudowire.
 */
public final class Rename {
    private Rename() {}

    /** Returns the configuration after the rename, and adds the numbers that the new entry must get to the wishes. */
    public static Container apply(
            Configuration running, String oldName, String newName, List<Indexes.Assignment> wishes)
            throws DataException {
        EntryList entries = running.root().list(Pseudowires.LIST);
        Container entry = entries.get(oldName)
                .orElseThrow(() -> DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                        .at(Pseudowires.pathOf(oldName))
                        .exception());
        if (entries.get(newName).isPresent()) {
            throw DataError.of(ErrorTag.DATA_EXISTS, "it exists already; choose another name")
                    .at(Pseudowires.pathOf(newName))
                    .exception();
        }
        for (Indexes.Kind kind : List.of(Indexes.Kind.PSEUDOWIRE, Indexes.Kind.INTERFACE)) {
            wishes.add(new Indexes.Assignment(kind, newName, running.indexes().numberOf(kind, oldName)));
        }
        Container renamed = entry.toBuilder().set("name", newName).build();
        return SwitchSettings.withSegmentRenamed(
                        running, GroupSettings.withMemberRenamed(running, oldName, newName), oldName, newName)
                .toBuilder()
                .list(Pseudowires.LIST, list -> list.without(entry.key()).with(renamed))
                .build();
    }
}
