package io.vccvd.agent.managed.state;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.EntryList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** The interfaces, for IF-MIB and for ietf-interfaces. */
public final class ManagedInterfaces implements Pseudowires.Listener {
    private final Pseudowires pseudowires;
    private final Uptime uptime;
    private final ConcurrentNavigableMap<Long, ManagedPseudowire> owners = new ConcurrentSkipListMap<>();
    private volatile OptionalLong lastChange = OptionalLong.empty();

    public ManagedInterfaces(Pseudowires pseudowires, Uptime uptime) {
        this.pseudowires = pseudowires;
        this.uptime = uptime;
    }

    /** A live view of the pseudowire that each ifIndex belongs to. */
    public NavigableMap<Long, ManagedPseudowire> owners() {
        return Collections.unmodifiableNavigableMap(owners);
    }

    /** The interface of a pseudowire that has this ifIndex, unless it is a circuit that has just gone. */
    public static Optional<ManagedInterface> of(ManagedPseudowire pseudowire, long ifIndex) {
        ManagedInterface found = new ManagedInterface(pseudowire, pseudowire.status(), ifIndex != pseudowire.ifIndex());
        return Optional.of(found)
                .filter(_ -> !found.circuit() || found.status().circuit().isPresent());
    }

    /** When an interface last came or went. */
    public OptionalLong lastChange() {
        return lastChange;
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        update(pseudowire, true, pseudowire.status().circuit().isPresent());
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        update(pseudowire, false, false);
    }

    private void update(ManagedPseudowire pseudowire, boolean own, boolean circuit) {
        long index = pseudowire.ifIndex();
        boolean hadOwn = (own ? owners.put(index, pseudowire) : owners.remove(index)) != null;
        boolean hadCircuit = (circuit ? owners.put(index + 1, pseudowire) : owners.remove(index + 1)) != null;
        if (own != hadOwn || circuit != hadCircuit) {
            lastChange = OptionalLong.of(System.nanoTime());
        }
    }

    /** Fills in {@code interfaces}, or the older {@code interfaces-state}. An entry is built only when it is read. */
    public void addState(Container.Builder container) {
        Map<String, ManagedInterface> byName = new HashMap<>();
        owners.forEach((index, owner) -> of(owner, index).ifPresent(found -> {
            boolean taken = found.circuit()
                    && (pseudowires.named(found.name()).isPresent() || byName.containsKey(found.name()));
            byName.put(taken ? found.name() + ":" + index : found.name(), found);
        }));
        container.list(
                "interface",
                empty -> EntryList.of(
                                empty.schema(),
                                byName.keySet().stream()
                                        .map(name -> Container.builder(empty.schema())
                                                .set("name", name)
                                                .build()))
                        .view(key -> Optional.of(fill(key, requireNonNull(byName.get(key.text("name")))))));
    }

    private Container fill(Container key, ManagedInterface source) {
        Container.Builder entry = key.toBuilder()
                .set("type", "iana-if-type:" + source.type().ianaName)
                .set("admin-status", source.enabled() ? "up" : "down")
                .set("oper-status", CanonicalForm.of(source.operStatus()))
                .set("last-change", uptime.dateOf(source.changedAt()))
                .set("if-index", source.index())
                .set(
                        "phys-address",
                        Optional.of(HexFormat.ofDelimiter(":").formatHex(source.address()))
                                .filter(text -> !text.isEmpty()))
                .set("speed", Optional.of(source.speed()).filter(speed -> speed > 0));
        if (key.schema().findChild("enabled") != null) {
            entry.set("enabled", source.enabled());
        }
        return entry.child("statistics", statistics -> {
                    statistics.set(
                            "discontinuity-time",
                            uptime.dateOf(source.pseudowire().discontinuity()));
                    fillFlow(statistics, "in-", source.flow(true));
                    fillFlow(statistics, "out-", source.flow(false));
                })
                .build();
    }

    private static void fillFlow(Container.Builder statistics, String direction, ManagedInterface.Flow flow) {
        statistics
                .set(direction + "octets", flow.octets())
                .set(direction + "unicast-pkts", flow.unicast())
                .set(direction + "multicast-pkts", flow.multicast())
                .set(direction + "broadcast-pkts", flow.broadcast())
                .set(direction + "errors", flow.errors() & 0xFFFF_FFFFL);
    }
}
