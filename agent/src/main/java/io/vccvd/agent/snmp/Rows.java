package io.vccvd.agent.snmp;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;

/** The rows of a table as they are at this moment, in the order of their indexes. */
public interface Rows<R> {
    /** A row with its index. */
    record Row<R>(OID index, R value) {}

    @Nullable
    R get(OID index);

    /** The first row after an index, which may be partial, too long or empty. */
    @Nullable
    Row<R> after(OID index);

    /** Rows that are indexed by one number. */
    static <R> Rows<R> numbered(NavigableMap<Long, R> rows) {
        return new Rows<>() {
            @Override
            public @Nullable R get(OID index) {
                return index.size() == 1 ? rows.get(index.getUnsigned(0)) : null;
            }

            @Override
            public @Nullable Row<R> after(OID index) {
                Map.Entry<Long, R> next = rows.higherEntry(index.size() == 0 ? -1 : index.getUnsigned(0));
                return next == null
                        ? null
                        : new Row<>(new OID(new int[] {next.getKey().intValue()}), next.getValue());
            }
        };
    }

    static <R> Rows<R> indexed(NavigableMap<OID, R> rows) {
        return new Rows<>() {
            @Override
            public @Nullable R get(OID index) {
                return rows.get(index);
            }

            @Override
            public @Nullable Row<R> after(OID index) {
                Map.Entry<OID, R> next = rows.higherEntry(index);
                return next == null ? null : new Row<>(next.getKey(), next.getValue());
            }
        };
    }

    /** Rows whose indexes are made from their values, as with {@link Index}. */
    static <R> Rows<R> indexed(Stream<R> rows, Function<R, OID> index) {
        NavigableMap<OID, R> sorted = new TreeMap<>();
        rows.forEach(row -> sorted.put(index.apply(row), row));
        return indexed(sorted);
    }

    /** Rows that are derived from an immutable source, and derived again once the supplier gives another object. */
    static <S, R> Rows<R> derived(Supplier<S> source, Function<S, Rows<R>> derive) {
        record Derived<S, R>(S source, Rows<R> rows) {}
        return new Rows<>() {
            private volatile @Nullable Derived<S, R> latest;

            @Override
            public @Nullable R get(OID index) {
                return rows().get(index);
            }

            @Override
            public @Nullable Row<R> after(OID index) {
                return rows().after(index);
            }

            private Rows<R> rows() {
                S now = source.get();
                Derived<S, R> known = latest;
                if (known == null || known.source() != now) {
                    known = new Derived<>(now, derive.apply(now));
                    latest = known;
                }
                return known.rows();
            }
        };
    }

    /** A fixed list, numbered from 1. */
    static <R> Rows<R> listed(List<R> rows) {
        return new Rows<>() {
            @Override
            public @Nullable R get(OID index) {
                return index.size() == 1 && index.get(0) >= 1 && index.get(0) <= rows.size()
                        ? rows.get(index.get(0) - 1)
                        : null;
            }

            @Override
            public @Nullable Row<R> after(OID index) {
                long passed = index.size() == 0 ? 0 : index.getUnsigned(0);
                return passed < rows.size()
                        ? new Row<>(new OID(new int[] {(int) passed + 1}), rows.get((int) passed))
                        : null;
            }
        };
    }

    /** The same indexes with other values, leaving out the rows that give none. */
    default <T> Rows<T> map(Function<R, Optional<T>> change) {
        return map((_, row) -> change.apply(row));
    }

    /** These rows with the same numbers put before each index. */
    default Rows<R> under(int... numbers) {
        Rows<R> rows = this;
        for (int i = numbers.length - 1; i >= 0; i--) {
            Rows<R> inner = rows;
            rows = numbered(new TreeMap<>(Map.of((long) numbers[i], inner))).expand(Function.identity());
        }
        return rows;
    }

    default <T> Rows<T> map(BiFunction<OID, R, Optional<T>> change) {
        Rows<R> source = this;
        return new Rows<>() {
            @Override
            public @Nullable T get(OID index) {
                return Optional.ofNullable(source.get(index))
                        .flatMap(row -> change.apply(index, row))
                        .orElse(null);
            }

            @Override
            public @Nullable Row<T> after(OID index) {
                for (Row<R> row = source.after(index); row != null; row = source.after(row.index())) {
                    Optional<T> value = change.apply(row.index(), row.value());
                    if (value.isPresent()) {
                        return new Row<>(row.index(), value.get());
                    }
                }
                return null;
            }
        };
    }

    /** Rows inside each of these, which must be indexed by one number, with the two indexes joined. */
    default <T> Rows<T> expand(Function<R, Rows<T>> inner) {
        Rows<R> outer = this;
        return new Rows<>() {
            @Override
            public @Nullable T get(OID index) {
                R parent = index.size() > 1 ? outer.get(head(index)) : null;
                return parent == null ? null : inner.apply(parent).get(tail(index));
            }

            @Override
            public @Nullable Row<T> after(OID index) {
                R same = index.size() > 0 ? outer.get(head(index)) : null;
                Row<T> found = same == null ? null : within(new Row<>(head(index), same), tail(index));
                for (Row<R> next = found == null ? outer.after(index) : null;
                        next != null;
                        next = found == null ? outer.after(next.index()) : null) {
                    found = within(next, new OID());
                }
                return found;
            }

            private @Nullable Row<T> within(Row<R> parent, OID after) {
                Row<T> row = inner.apply(parent.value()).after(after);
                return row == null
                        ? null
                        : new Row<>(
                                new OID(parent.index().getValue(), row.index().getValue()), row.value());
            }
        };
    }

    /** These rows, which must be indexed by one number, with an offset added to it. */
    default Rows<R> shifted(long offset) {
        Rows<R> source = this;
        return new Rows<>() {
            @Override
            public @Nullable R get(OID index) {
                return index.size() == 1 && index.getUnsigned(0) > offset
                        ? source.get(Smi.below(new OID(), index.getUnsigned(0) - offset))
                        : null;
            }

            @Override
            public @Nullable Row<R> after(OID index) {
                Row<R> row = source.after(
                        Smi.below(new OID(), index.size() == 0 ? 0 : Math.max(0, index.getUnsigned(0) - offset)));
                return row == null
                        ? null
                        : new Row<>(Smi.below(new OID(), row.index().getUnsigned(0) + offset), row.value());
            }
        };
    }

    /** These rows and others. Where both have an index, these win. */
    default Rows<R> and(Rows<R> others) {
        Rows<R> these = this;
        return new Rows<>() {
            @Override
            public @Nullable R get(OID index) {
                R row = these.get(index);
                return row == null ? others.get(index) : row;
            }

            @Override
            public @Nullable Row<R> after(OID index) {
                Row<R> one = these.after(index);
                Row<R> other = others.after(index);
                return one == null || (other != null && other.index().compareTo(one.index()) < 0) ? other : one;
            }
        };
    }

    private static OID head(OID index) {
        return new OID(index.getValue(), 0, 1);
    }

    private static OID tail(OID index) {
        return new OID(index.getValue(), 1, index.size() - 1);
    }
}
