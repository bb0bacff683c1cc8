package io.vccvd.agent.snmp;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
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

    /** An instance of a column, with the value that it had when it was read. */
    public record Instance(OID oid, Variable value) {}

    /** A column, or a scalar: a column whose one row is 0. The reader gives null where a row has no value. */
    public record Column<R>(OID oid, Rows<R> rows, Function<R, @Nullable Variable> reader, Setter setter) {
        /** A column that has no rows, and answers every SET with an error. */
        public static Column<Variable> refusing(OID oid, int status) {
            return new Column<>(oid, Rows.listed(List.of()), value -> value, refusal(status));
        }

        /** The value of one of its instances, or noSuchInstance. */
        public Variable get(OID instance) {
            R row = rows.get(indexIn(instance));
            Variable value = row == null ? null : reader.apply(row);
            return value == null ? Null.noSuchInstance : value;
        }

        /** The first instance after an identifier that is in the column or before it. */
        public @Nullable Instance after(OID start) {
            OID index = start.startsWith(oid) ? indexIn(start) : NO_INDEX;
            for (Rows.Row<R> row = rows.after(index); row != null; row = rows.after(row.index())) {
                Variable value = reader.apply(row.value());
                if (value != null) {
                    return new Instance(new OID(oid.getValue(), row.index().getValue()), value);
                }
            }
            return null;
        }

        void stage(SetRequest request, VariableBinding binding) {
            setter.stage(request, indexIn(binding.getOid()), binding.getVariable());
        }

        private OID indexIn(OID instance) {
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
        Map.Entry<OID, Column<?>> floor = columns.floorEntry(instance);
        return floor != null && instance.startsWith(floor.getKey())
                ? floor.getValue().get(instance)
                : Null.noSuchObject;
    }

    /** In the order of their identifiers. */
    public List<Column<?>> columns() {
        return List.copyOf(columns.values());
    }

    private static Setter refusal(int status) {
        return (_, _, _) -> {
            throw new SnmpError(status);
        };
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
            return writable(number, reader, refusal(PDU.notWritable));
        }

        /** A column that has the same value in every row, since the feature that it is for does not exist here. */
        public Table<R> constant(int number, Variable value) {
            return column(number, _ -> value);
        }

        public Table<R> writable(int number, Function<R, @Nullable Variable> reader, Setter setter) {
            OID oid = Smi.below(entry, number);
            if (columns.put(oid, new Column<>(oid, rows, reader, setter)) != null) {
                throw new IllegalStateException(oid + " is declared twice");
            }
            return this;
        }
    }
}
