package io.vccvd.agent.store;

import static java.util.stream.Collectors.toSet;

import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.SortedTree;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The numbers by which SNMP knows named things. A thing keeps its number for life, and a counter never goes back. */
public final class Indexes {
    /** A series of numbers, and the list whose entries draw from it. */
    public enum Kind {
        PSEUDOWIRE("pseudowires/pseudowire"),
        /** A pseudowire's pair of rows in ifTable. Its own number may be too large for one. */
        INTERFACE("pseudowires/pseudowire"),
        TUNNEL("tunnels/tunnel"),
        LSP("mpls-tp/lsp"),
        GROUP("redundancy-groups/redundancy-group");

        final String list;

        Kind(String list) {
            this.list = list;
        }

        /** The path of the list. */
        public String list() {
            return list;
        }
    }

    /** One thing's number. */
    public record Assignment(Kind kind, String name, long number) {}

    static final Indexes EMPTY = new Indexes(new SortedTree<>(), new SortedTree<>(), Map.of());

    private final SortedTree<Assignment> byName;
    private final SortedTree<Assignment> byNumber;
    private final Map<Kind, Long> counters;

    private Indexes(SortedTree<Assignment> byName, SortedTree<Assignment> byNumber, Map<Kind, Long> counters) {
        this.byName = byName;
        this.byNumber = byNumber;
        this.counters = counters;
    }

    public long numberOf(Kind kind, String name) {
        return find(kind, name).orElseThrow();
    }

    public Optional<Long> find(Kind kind, String name) {
        return Optional.ofNullable(byName.get(key(kind, name))).map(Assignment::number);
    }

    public Optional<String> nameOf(Kind kind, long number) {
        return Optional.ofNullable(byNumber.get(key(kind, number))).map(Assignment::name);
    }

    /** The number that the next new thing of this kind gets. */
    public long next(Kind kind) {
        return next(kind, Set.of());
    }

    long next(Kind kind, Set<Map.Entry<Kind, Long>> reserved) {
        long number = counters.getOrDefault(kind, 1L);
        while (nameOf(kind, number).isPresent() || reserved.contains(Map.entry(kind, number))) {
            number++;
        }
        return number;
    }

    List<Assignment> all() {
        return byName.values("");
    }

    /** The new name of each pseudowire that has its numbers under another name in later indexes, by its name here. */
    public Map<String, String> renamesTo(Indexes later) {
        Map<String, String> renames = new HashMap<>();
        compare(later, (old, _) -> {
            if (old != null && old.kind() == Kind.PSEUDOWIRE) {
                find(Kind.INTERFACE, old.name())
                        .flatMap(pair -> later.holderOf(old.number(), pair))
                        .filter(name -> !name.equals(old.name()))
                        .ifPresent(name -> renames.put(old.name(), name));
            }
        });
        return renames;
    }

    /** The pseudowire that has both these numbers. */
    private Optional<String> holderOf(long pseudowire, long interfacePair) {
        return nameOf(Kind.PSEUDOWIRE, pseudowire)
                .filter(name -> find(Kind.INTERFACE, name).equals(Optional.of(interfacePair)));
    }

    /**
     * Numbers the entries that are new, granting wishes for free numbers, and forgets those that are gone. A pseudowire that
     * wishes for both numbers of another one that changes is that one, renamed.
     */
    Indexes after(List<Difference> differences, List<Assignment> wishes, Set<Map.Entry<Kind, Long>> reserved) {
        Map<String, Assignment> wished = new HashMap<>();
        wishes.forEach(wish -> wished.put(key(wish.kind(), wish.name()), wish));
        Set<String> changingHands = namesChangingHands(entriesOf(Kind.PSEUDOWIRE, differences), wished);
        Indexes result = this;
        for (Kind kind : Kind.values()) {
            List<Difference> entries = entriesOf(kind, differences);
            Set<String> renumbered = kind.list.equals(Kind.PSEUDOWIRE.list) ? changingHands : Set.of();
            for (Difference entry : entries) {
                if (entry.before() != null && (entry.after() == null || renumbered.contains(nameIn(entry)))) {
                    result = result.without(kind, nameIn(entry));
                }
            }
            for (Difference entry : entries) {
                String name = nameIn(entry);
                if (entry.after() != null && (entry.before() == null || renumbered.contains(name))) {
                    result = result.withNew(kind, name, wished.get(key(kind, name)), reserved);
                }
            }
        }
        return result;
    }

    /** The old and the new names of the pseudowires that are renamed. A rollback may pass a name from one to another. */
    private Set<String> namesChangingHands(List<Difference> entries, Map<String, Assignment> wished) {
        Set<String> changed = entries.stream().map(Indexes::nameIn).collect(toSet());
        Set<String> names = new HashSet<>();
        for (Difference entry : entries) {
            String name = nameIn(entry);
            Assignment number = wished.get(key(Kind.PSEUDOWIRE, name));
            Assignment pair = wished.get(key(Kind.INTERFACE, name));
            if (entry.after() != null && number != null && pair != null) {
                holderOf(number.number(), pair.number())
                        .filter(holder -> !holder.equals(name) && changed.contains(holder))
                        .ifPresent(holder -> names.addAll(List.of(holder, name)));
            }
        }
        return names;
    }

    private static List<Difference> entriesOf(Kind kind, List<Difference> differences) {
        SchemaNode list = Schema.get().node(kind.list);
        return differences.stream()
                .filter(difference -> difference.isEntryOf(list))
                .toList();
    }

    private static String nameIn(Difference entry) {
        return entry.path().key().getFirst();
    }

    private Indexes withNew(Kind kind, String name, @Nullable Assignment wish, Set<Map.Entry<Kind, Long>> reserved) {
        long next = next(kind, reserved);
        Assignment assignment =
                wish != null && nameOf(kind, wish.number()).isEmpty() ? wish : new Assignment(kind, name, next);
        return with(assignment).withCounter(kind, assignment.number() <= next ? assignment.number() + 1 : 1);
    }

    Indexes with(Assignment assignment) {
        return new Indexes(
                byName.with(key(assignment.kind(), assignment.name()), assignment),
                byNumber.with(key(assignment.kind(), assignment.number()), assignment),
                counters);
    }

    Indexes without(Kind kind, String name) {
        return new Indexes(
                byName.without(key(kind, name)), byNumber.without(key(kind, numberOf(kind, name))), counters);
    }

    Indexes withCounter(Kind kind, long next) {
        Map<Kind, Long> changed = new HashMap<>(counters);
        changed.merge(kind, next, Math::max);
        return new Indexes(byName, byNumber, changed);
    }

    /** The same assignments, which will not give out again a number that later ones have used. */
    Indexes withCountersOf(Indexes later) {
        Indexes result = this;
        for (Kind kind : Kind.values()) {
            result = result.withCounter(kind, later.next(kind));
        }
        return result;
    }

    void compare(Indexes after, SortedTree.DifferenceListener<Assignment> listener) {
        byName.compare(after.byName, listener);
    }

    private static String key(Kind kind, Object part) {
        return kind.ordinal() + "/" + part;
    }
}
