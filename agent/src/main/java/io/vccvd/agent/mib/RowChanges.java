package io.vccvd.agent.mib;

import io.vccvd.agent.snmp.SetRequest;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The rows that one SET names. */
final class RowChanges implements SetRequest.Part {
    private record Key(int editor, long index) {}

    private final SetRequest request;
    private final Map<Key, RowChange> rows =
            new TreeMap<>(Comparator.comparingInt(Key::editor).thenComparingLong(Key::index));

    private final Map<RowEditor, Integer> newDrafts = new HashMap<>();

    private RowChanges(SetRequest request) {
        this.request = request;
    }

    static RowChanges of(SetRequest request) {
        return request.part(RowChanges.class, () -> new RowChanges(request));
    }

    RowChange row(RowEditor editor, long index) {
        if (newDrafts.putIfAbsent(editor, 0) == null) {
            editor.expireDrafts();
        }
        return rows.computeIfAbsent(new Key(editor.order, index), _ -> new RowChange(editor, index, request));
    }

    /** Returns how many drafts this SET adds to a list so far. */
    int addDraft(RowEditor editor) {
        return newDrafts.merge(editor, 1, Integer::sum);
    }

    @Override
    public void finish() {
        rows.values().forEach(RowChange::finish);
    }
}
