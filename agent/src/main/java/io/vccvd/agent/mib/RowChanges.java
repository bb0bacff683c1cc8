package io.vccvd.agent.mib;

import io.vccvd.agent.snmp.SetRequest;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** The rows that one SET names. */
final class RowChanges implements SetRequest.Part {
    private record Key(int editor, long index) {}

    private final SetRequest request;
    private final Map<Key, RowChange> rows =
            new TreeMap<>(Comparator.comparingInt(Key::editor).thenComparingLong(Key::index));

    private RowChanges(SetRequest request) {
        this.request = request;
    }

    static RowChanges of(SetRequest request) {
        return request.part(RowChanges.class, () -> new RowChanges(request));
    }

    RowChange row(RowEditor editor, long index) {
        return rows.computeIfAbsent(new Key(editor.order, index), _ -> new RowChange(editor, index, request));
    }

    @Override
    public void finish() {
        rows.values().forEach(RowChange::finish);
    }
}
