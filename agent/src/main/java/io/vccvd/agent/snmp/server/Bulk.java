package io.vccvd.agent.snmp.server;

import io.vccvd.agent.snmp.Mib;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.VariableBinding;

/**
 * The bindings of a GETBULK's response (RFC 3416 §4.2.3), up to a size.
 *
 * <p>SNMP4J-Agent answers the first repetition, and each in which a binding passes to another column. The others are read
 * straight from the columns that it found. Its look-up and its bookkeeping for every value would make a walk a third dearer.
 */
final class Bulk {
    /** This bounds both the work and the amplification of one small request. */
    static final int MAX_BYTES = 16_384;

    /** A repeated binding of the library's, from whose name it goes on, and the column that it has reached. */
    private record Cursor(VariableBinding binding, Mib.Column<?> column) {}

    private final int singles;
    private final int repeaters;
    private final int repetitions;
    private final List<VariableBinding> bindings = new ArrayList<>();
    private final List<Cursor> cursors = new ArrayList<>();
    private int room;
    private int readAhead;

    Bulk(int singles, int repeaters, int repetitions, int room) {
        this.singles = singles;
        this.repeaters = repeaters;
        this.repetitions = repetitions;
        this.room = room;
    }

    List<VariableBinding> bindings() {
        return bindings;
    }

    /** How many repetitions the library need not make. */
    int readAhead() {
        return readAhead;
    }

    /**
     * Adds a binding that the library has answered, and says whether there is room for more.
     *
     * @param column where the binding is, if the requester sees the rest of it
     */
    boolean add(VariableBinding answered, Mib.@Nullable Column<?> column) {
        append(new VariableBinding(answered.getOid(), answered.getVariable()));
        int repeated = bindings.size() - singles;
        if (room >= 0 && repeated > 0) {
            if (column != null) {
                cursors.add(new Cursor(answered, column));
            }
            if (repeated % repeaters == 0) {
                int done = repeated / repeaters;
                while (cursors.size() == repeaters && done < repetitions && room >= 0 && repeat()) {
                    done++;
                    readAhead++;
                }
                cursors.clear();
            }
        }
        return room >= 0;
    }

    /** Adds one repetition, unless a column has ended. */
    private boolean repeat() {
        Mib.Instance[] row = new Mib.Instance[repeaters];
        for (int i = 0; i < repeaters; i++) {
            Cursor cursor = cursors.get(i);
            Mib.Instance next = cursor.column().after(cursor.binding().getOid());
            if (next == null) {
                return false;
            }
            row[i] = next;
        }
        for (int i = 0; i < repeaters; i++) {
            append(new VariableBinding(row[i].oid(), row[i].value()));
            cursors.get(i).binding().setOid(row[i].oid());
        }
        return true;
    }

    private void append(VariableBinding binding) {
        room -= binding.getBERLength();
        if (room >= 0) {
            bindings.add(binding);
        }
    }
}
