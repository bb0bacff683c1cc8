package io.vccvd.agent.snmp;

import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.smi.Counter64;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** Every object that the agent serves. It is declared before the agent starts, and only read afterwards. */
public final class Mib {
    /** Stages the assignment of a value to an instance. It throws {@link SnmpError} to refuse. */
    public interface Setter {
        void stage(SetRequest request, OID index, Variable value);
    }

    /** A column, or a scalar: a column whose one row is 0. The reader gives null where a row has no value. */
    private record Column<R>(
            OID oid,
            Rows<R> rows,
            Function<R, @Nullable Variable> reader,
            @Nullable Setter setter) {
        @Nullable
        Variable get(OID index) {
            R row = rows.get(index);
            return row == null ? null : reader.apply(row);
        }

        @Nullable
        VariableBinding after(OID index) {
            for (Rows.Row<R> row = rows.after(index); row != null; row = rows.after(row.index())) {
                Variable value = reader.apply(row.value());
                if (value != null) {
                    return new VariableBinding(
                            new OID(oid.getValue(), row.index().getValue()), value);
                }
            }
            return null;
        }

        OID indexIn(OID instance) {
            return new OID(instance.getValue(), oid.size(), instance.size() - oid.size());
        }
    }

    private static final OID NO_INDEX = new OID();

    private final NavigableMap<OID, Column<?>> columns = new TreeMap<>();

    /** Begins to declare the columns of a table. */
    public <R> Table<R> table(OID entry, Rows<R> rows) {
        return new Table<>(entry, rows);
    }

    /** Begins to declare a group of scalars, which are all read from one source. */
    public <R> Table<R> scalars(OID group, Supplier<R> source) {
        return table(
                group, Rows.numbered(new TreeMap<>(Map.of(0L, source))).map(supplier -> Optional.of(supplier.get())));
    }

    /** The value of an instance, or noSuchObject or noSuchInstance. */
    public Variable get(OID instance) {
        Column<?> column = columnOf(instance);
        Variable value = column == null ? Null.noSuchObject : column.get(column.indexIn(instance));
        return value == null ? Null.noSuchInstance : value;
    }

    /** The first instance after an identifier that a requester can see, or null. */
    @Nullable
    VariableBinding next(OID start, View view, boolean counter64) {
        Column<?> within = columnOf(start);
        VariableBinding found = within == null ? null : next(within, within.indexIn(start), view, counter64);
        for (Iterator<Column<?>> later =
                        found == null ? columns.tailMap(start, false).values().iterator() : Collections.emptyIterator();
                found == null && later.hasNext(); ) {
            found = next(later.next(), NO_INDEX, view, counter64);
        }
        return found;
    }

    private static @Nullable VariableBinding next(Column<?> column, OID index, View view, boolean counter64) {
        VariableBinding found = view.reachesInto(column.oid()) ? column.after(index) : null;
        while (found != null && !view.contains(found.getOid())) {
            found = column.after(column.indexIn(found.getOid()));
        }
        return found != null && (counter64 || !(found.getVariable() instanceof Counter64)) ? found : null;
    }

    void stage(SetRequest request, VariableBinding binding) {
        Column<?> column = columnOf(binding.getOid());
        if (column == null || column.setter() == null) {
            throw new SnmpError(PDU.notWritable);
        }
        column.setter().stage(request, column.indexIn(binding.getOid()), binding.getVariable());
    }

    private @Nullable Column<?> columnOf(OID instance) {
        Map.Entry<OID, Column<?>> floor = columns.floorEntry(instance);
        return floor != null && instance.startsWith(floor.getKey()) ? floor.getValue() : null;
    }

    /** Declares columns, or scalars, by their last number. */
    public final class Table<R> {
        private final OID entry;
        private final Rows<R> rows;

        private Table(OID entry, Rows<R> rows) {
            this.entry = entry;
            this.rows = rows;
        }

        public Table<R> column(int number, Function<R, @Nullable Variable> reader) {
            return add(number, reader, null);
        }

        /** A column that has the same value in every row, since the feature that it is for does not exist here. */
        public Table<R> constant(int number, Variable value) {
            return column(number, _ -> value);
        }

        public Table<R> writable(int number, Function<R, @Nullable Variable> reader, Setter setter) {
            return add(number, reader, setter);
        }

        private Table<R> add(int number, Function<R, @Nullable Variable> reader, @Nullable Setter setter) {
            OID oid = Smi.below(entry, number);
            if (columns.put(oid, new Column<>(oid, rows, reader, setter)) != null) {
                throw new IllegalStateException(oid + " is declared twice");
            }
            return this;
        }
    }
}
