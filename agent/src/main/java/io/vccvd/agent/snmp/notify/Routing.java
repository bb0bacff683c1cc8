package io.vccvd.agent.snmp.notify;

import static io.vccvd.agent.snmp.CredentialName.ownerOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.vccvd.agent.snmp.CredentialName;
import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.TargetEntries;
import io.vccvd.yang.data.Container;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.snmp4j.MessageDispatcherImpl;
import org.snmp4j.agent.NotificationOriginator;
import org.snmp4j.agent.mo.MOTableRow;
import org.snmp4j.agent.mo.snmp.NotificationOriginatorImpl;
import org.snmp4j.agent.mo.snmp.SnmpNotificationMIB;
import org.snmp4j.agent.mo.snmp.SnmpNotificationMIB.SnmpNotifyTypeEnum;
import org.snmp4j.agent.mo.snmp.SnmpTargetMIB;
import org.snmp4j.agent.mo.snmp.SnmpTargetMIB.SnmpTargetAddrEntryRow;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.agent.security.VACM;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.TimeTicks;
import org.snmp4j.smi.VariableBinding;

/**
 * Which targets get a notification, under one configuration. SNMP4J-Agent's notification originator decides, by tags,
 * parameters, filters and access control (RFC 3413 §3.3, §5, §6), from tables that are filled here with the entries that
 * are in service. One thread at a time may use it.
 */
final class Routing {
    private static final OctetString DEFAULT_CONTEXT = new OctetString();

    private final Filters filters = new Filters();
    private final Addresses addresses = new Addresses();
    private final NotificationOriginator originator;
    private final Map<String, Target> targets = new TreeMap<>();

    /** Two targets may have equal addresses, but the library hands back the very object of each one's row. */
    private final IdentityHashMap<Address, String> names = new IdentityHashMap<>();

    /** For each target, how many numbers the longest subtree of its view and its filter has. */
    private final Map<String, Integer> depths = new HashMap<>();

    private final Set<String> chosen = new HashSet<>();
    private Predicate<String> candidates = _ -> true;

    /** {@code snmp} is {@code /system/snmp}, and {@code access} was made from it. */
    Routing(Container snmp, VACM access) {
        TargetEntries all = TargetEntries.of(snmp);
        addresses.addDefaultTDomains();
        addresses.setAddressCacheTimeoutNanos(Long.MAX_VALUE);
        enabled(all, "parameters").forEach(parameters -> addParameters(parameters, all));
        enabled(all, "notify").forEach(this::addNotify);
        enabled(all, "target")
                .forEach(target -> all.parametersOf(target)
                        .filter(parameters -> parameters.flag("enabled"))
                        .ifPresent(parameters -> addAddress(target, parameters)));
        findTargets(all);
        originator = new NotificationOriginatorImpl(
                new Collector(address -> chosen.add(requireNonNull(names.get(address)))),
                access,
                TimeTicks::new,
                addresses,
                filters);
        // The library's classes are loaded now, rather than while a failure waits to be told.
        route(new Notification(SnmpConstants.coldStart, 0, List.of()), _ -> true);
    }

    private static Stream<Container> enabled(TargetEntries all, String list) {
        return all.list(list).stream().filter(entry -> entry.flag("enabled"));
    }

    private void addParameters(Container parameters, TargetEntries all) {
        Principal principal = all.principalOf(parameters);
        addresses.addTargetParams(
                nameOf(parameters),
                TargetEntries.messageModelOf(principal),
                TargetEntries.securityModelOf(principal),
                octets(principal.securityName()),
                principal.securityLevel(),
                StorageType.readOnly);
        all.filterOf(parameters).ifPresent(filter -> filters.add(parameters, filter));
    }

    private void addNotify(Container notify) {
        int type = notify.text("type").equals("inform") ? SnmpNotifyTypeEnum.inform : SnmpNotifyTypeEnum.trap;
        notify.optional("tag")
                .ifPresent(tag -> filters.addNotifyEntry(
                        nameOf(notify), octets(qualified(tag, ownerOf(notify))), type, StorageType.readOnly));
    }

    private void addAddress(Container target, Container parameters) {
        String tags = target.values("tag").stream()
                .flatMap(tag -> Stream.of(tag, qualified(tag, ownerOf(target))))
                .collect(joining(" "));
        addresses.addTargetAddress(
                nameOf(target),
                TargetEntries.domainOf(target),
                TargetEntries.addressOf(target),
                TargetEntries.timeoutOf(target),
                target.integer("retries"),
                octets(tags),
                nameOf(parameters),
                StorageType.readOnly);
        names.put(addresses.getTargetAddress(nameOf(target)), target.text("name"));
    }

    /** A tag that only its owner's targets have, so that a manager's notify entry selects nobody else's. */
    private static String qualified(String tag, Optional<CredentialName> owner) {
        return owner.map(who -> tag
                        + '\0'
                        + who.kind()
                        + HexFormat.of().formatHex(who.name().getBytes(UTF_8)))
                .orElse(tag);
    }

    /** A target that several notify rows select is served once, with informs if any of them says so. */
    private void findTargets(TargetEntries all) {
        Map<String, Boolean> informs = new HashMap<>();
        for (MOTableRow notify : filters.getNotifyTable().getModel().getRows(null, null)) {
            boolean inform =
                    notify.getValue(SnmpNotificationMIB.idxSnmpNotifyType).toInt() == SnmpNotifyTypeEnum.inform;
            addresses
                    .getTargetAddrRowsForTag((OctetString) notify.getValue(SnmpNotificationMIB.idxSnmpNotifyTag))
                    .forEach(row -> informs.merge(targetOf(row), inform, Boolean::logicalOr));
        }
        informs.forEach((name, inform) -> {
            Container target = all.list("target").get(name).orElseThrow();
            Container parameters = all.parametersOf(target).orElseThrow();
            Principal principal = all.principalOf(parameters);
            Container credential =
                    all.list(principal.kind().list()).get(principal.name()).orElseThrow();
            targets.put(name, Target.of(target, inform, credential));
            depths.put(
                    name,
                    depthOf(credential.optional("view").flatMap(all.list("view")::get), all.filterOf(parameters)));
        });
    }

    private static int depthOf(Optional<Container> view, Optional<Container> filter) {
        List<String> roots = new ArrayList<>();
        view.ifPresent(
                found -> Stream.of("include", "exclude").map(found::values).forEach(roots::addAll));
        filter.ifPresent(found -> found.list("subtree").stream().forEach(subtree -> roots.add(subtree.text("oid"))));
        return roots.stream()
                .mapToInt(root -> root.split("\\.", -1).length)
                .max()
                .orElse(0);
    }

    /** The targets that are in service, have parameters, and are selected by a notify entry. */
    Collection<Target> targets() {
        return targets.values();
    }

    /** The names of the targets, among some, that are to get a notification. */
    Set<String> route(Notification notification, Predicate<String> among) {
        chosen.clear();
        candidates = among;
        originator.notify(
                DEFAULT_CONTEXT,
                notification.type(),
                new TimeTicks(),
                notification.bindings().toArray(new VariableBinding[0]));
        return Set.copyOf(chosen);
    }

    /** Whether a target's view or filter may hold some rows of the range that a notification tells of, and not others. */
    boolean tellsRowsApart(String target, Notification range) {
        int depth = depths.getOrDefault(target, 0);
        for (VariableBinding binding : range.bindings()) {
            if (binding.getOid().size() <= depth) {
                return true;
            }
        }
        return false;
    }

    private String targetOf(SnmpTargetAddrEntryRow row) {
        return requireNonNull(names.get(row.getAddress()));
    }

    static OctetString nameOf(Container entry) {
        return octets(Index.shortName(entry.text("name")));
    }

    private static OctetString octets(String text) {
        return new OctetString(text.getBytes(UTF_8));
    }

    /** The library's target tables, which offer the originator only the targets that are asked about. */
    private final class Addresses extends SnmpTargetMIB {
        Addresses() {
            super(new MessageDispatcherImpl());
        }

        @Override
        public Collection<SnmpTargetAddrEntryRow> getTargetAddrRowsForTag(OctetString tag) {
            List<SnmpTargetAddrEntryRow> rows = new ArrayList<>(super.getTargetAddrRowsForTag(tag));
            rows.removeIf(row -> !candidates.test(targetOf(row)) || chosen.contains(targetOf(row)));
            return rows;
        }

        /** The engine ID is put in later, when a target's link makes the message. */
        @Override
        public byte[] getLocalEngineID() {
            return new byte[0];
        }
    }
}
