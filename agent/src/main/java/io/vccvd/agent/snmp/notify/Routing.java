package io.vccvd.agent.snmp.notify;

import static io.vccvd.agent.snmp.targets.CredentialName.ownerOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.access.Policy;
import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import java.util.BitSet;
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
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.TimeTicks;
import org.snmp4j.smi.VariableBinding;

/**
 * Which targets get a notification, under one configuration. SNMP4J-Agent's notification originator decides, by tags,
 * parameters, filters and access control (RFC 3413 §3.3, §5, §6), from tables that are filled here with the entries that
 * are in service. One thread at a time may use it.
 *
 * <p>Until the JIT has compiled it, the originator takes about a millisecond for each target, which is as long as all the
 * rest of a failure's way to its trap. So its answer is remembered for each {@link Kind} of notification.
 */
final class Routing {
    /** Which subtrees hold a notification's name, and which its bindings. Views and filters can tell no more of it. */
    private record Kind(BitSet name, Set<BitSet> bindings) {}

    private static final OctetString DEFAULT_CONTEXT = new OctetString();
    private static final int REMEMBERED_KINDS = 1024;

    private final Filters filters = new Filters();
    private final Addresses addresses = new Addresses();
    private final NotificationOriginator originator;
    private final Map<String, Target> targets = new TreeMap<>();

    /** Two targets may have equal addresses, but the library hands back the very object of each one's row. */
    private final IdentityHashMap<Address, String> names = new IdentityHashMap<>();

    /** The subtrees of each target's view and filter. */
    private final Map<String, List<Subtree>> subtreesOf = new HashMap<>();

    private final List<Subtree> subtrees;
    private final Map<Kind, Set<String>> answers = new HashMap<>();

    /** The targets that the originator has sent to, during one call. */
    private final Set<String> chosen = new HashSet<>();

    /** {@code snmp} is {@code /system/snmp}. */
    Routing(Container snmp) {
        Policy policy = Policy.of(snmp);
        TargetEntries all = TargetEntries.of(snmp);
        addresses.addDefaultTDomains();
        addresses.setAddressCacheTimeoutNanos(Long.MAX_VALUE);
        enabled(all, "parameters").forEach(parameters -> addParameters(parameters, all));
        enabled(all, "notify").forEach(this::addNotify);
        enabled(all, "target")
                .forEach(target -> all.parametersOf(target)
                        .filter(parameters -> parameters.flag("enabled"))
                        .ifPresent(parameters -> addAddress(target, parameters)));
        findTargets(all, policy);
        subtrees = subtreesOf.values().stream().flatMap(List::stream).distinct().toList();
        originator = new NotificationOriginatorImpl(
                new Collector(address -> chosen.add(requireNonNull(names.get(address)))),
                policy.toVacm(),
                TimeTicks::new,
                addresses,
                filters);
        // Where no view or filter is configured, every notification that has bindings is of this kind.
        route(new Notification(SnmpConstants.coldStart, 0, List.of(new VariableBinding(SnmpConstants.sysUpTime))));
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
    private void findTargets(TargetEntries all, Policy policy) {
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
            Stream<Subtree> view = policy.grants().stream()
                    .filter(grant -> grant.principal().equals(principal))
                    .limit(1)
                    .flatMap(grant -> grant.view().subtrees().entrySet().stream())
                    .map(subtree -> new Subtree(subtree.getKey(), new OctetString(), subtree.getValue()));
            Stream<Subtree> filter = all.filterOf(parameters).stream().flatMap(found -> Subtree.allIn(found).stream());
            subtreesOf.put(name, Stream.concat(view, filter).toList());
        });
    }

    /** The targets that are in service, have parameters, and are selected by a notify entry. */
    Collection<Target> targets() {
        return targets.values();
    }

    /** The names of the targets that are to get a notification. */
    Set<String> route(Notification notification) {
        Set<BitSet> bindings = new HashSet<>();
        for (VariableBinding binding : notification.bindings()) {
            bindings.add(subtreesHolding(binding.getOid()));
        }
        Kind kind = new Kind(subtreesHolding(notification.type()), bindings);
        Set<String> answer = answers.get(kind);
        if (answer == null) {
            if (answers.size() == REMEMBERED_KINDS) {
                answers.clear();
            }
            answer = askOriginator(notification);
            answers.put(kind, answer);
        }
        return answer;
    }

    private BitSet subtreesHolding(OID oid) {
        BitSet holding = new BitSet();
        for (int i = 0; i < subtrees.size(); i++) {
            if (subtrees.get(i).holds(oid)) {
                holding.set(i);
            }
        }
        return holding;
    }

    private Set<String> askOriginator(Notification notification) {
        chosen.clear();
        originator.notify(
                DEFAULT_CONTEXT,
                notification.type(),
                new TimeTicks(),
                notification.bindings().toArray(new VariableBinding[0]));
        return Set.copyOf(chosen);
    }

    /** Whether a target's view or filter may hold some rows of the range that a notification tells of, and not others. */
    boolean tellsRowsApart(String target, Notification range) {
        return subtreesOf.getOrDefault(target, List.of()).stream()
                .anyMatch(subtree ->
                        range.bindings().stream().anyMatch(binding -> subtree.dividesColumnOf(binding.getOid())));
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

    /** The library's target tables, which need no engine here. */
    private static final class Addresses extends SnmpTargetMIB {
        Addresses() {
            super(new MessageDispatcherImpl());
        }

        /** The engine ID is put in later, when a target's link makes the message. */
        @Override
        public byte[] getLocalEngineID() {
            return new byte[0];
        }
    }
}
