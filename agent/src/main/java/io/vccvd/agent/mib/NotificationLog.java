package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.counter32;
import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.notify.Notification;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.store.Datastore;
import io.vccvd.mibs.NotificationLogMib;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.SMIConstants;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** NOTIFICATION-LOG-MIB (RFC 3014), with the default log alone. A manager reads from it the traps that it missed. */
public final class NotificationLog {
    private static final String LIMIT = "snmp/notifications/log-entries";
    private static final String AGE = "snmp/notifications/log-age";

    /** A manager can set the limit, and an entry takes about 1 KB. RFC 3014 lets an agent keep fewer. */
    private static final long CAPACITY = Runtime.getRuntime().maxMemory() / 16_384;

    private static final OID UDP_DOMAIN = new OID("1.3.6.1.6.1.1");

    /** The syntaxes in the order of nlmLogVariableValueType, from 1, and the column that holds each. */
    private static final List<Integer> SYNTAXES = List.of(
            SMIConstants.SYNTAX_COUNTER32,
            SMIConstants.SYNTAX_GAUGE32,
            SMIConstants.SYNTAX_TIMETICKS,
            SMIConstants.SYNTAX_INTEGER32,
            SMIConstants.SYNTAX_IPADDRESS,
            SMIConstants.SYNTAX_OCTET_STRING,
            SMIConstants.SYNTAX_OBJECT_IDENTIFIER,
            SMIConstants.SYNTAX_COUNTER64,
            SMIConstants.SYNTAX_OPAQUE);

    private static final List<Integer> COLUMNS = List.of(4, 5, 6, 7, 9, 8, 10, 11, 12);

    private record Entry(Notification notification, Instant date) {}

    private final Datastore datastore;
    private final Uptime uptime;
    private final ConcurrentNavigableMap<Long, Entry> entries = new ConcurrentSkipListMap<>();
    private final AtomicLong logged = new AtomicLong();
    private final AtomicLong bumped = new AtomicLong();
    private int size;

    public NotificationLog(ManagedObjects objects) {
        datastore = objects.datastore();
        uptime = objects.uptime();
    }

    void declare(SnmpServer server) {
        Mib mib = server.mib();
        mib.scalars(NotificationLogMib.CONFIG, () -> datastore.running().system())
                .writable(
                        1,
                        system -> unsigned(system.number(LIMIT)),
                        SetRequest.leaf("system/" + LIMIT, Syntax.UNSIGNED))
                .writable(2, system -> unsigned(system.number(AGE)), SetRequest.leaf("system/" + AGE, Syntax.UNSIGNED));
        // The default log's name is empty, which in an index is a single 0.
        Rows<NotificationLog> defaultLog = Rows.numbered(new TreeMap<>(Map.of(0L, this)));
        mib.table(NotificationLogMib.CONFIG_LOG_ENTRY, defaultLog)
                .constant(2, text("all"))
                .constant(3, unsigned(0))
                .constant(4, integer(1))
                .constant(5, integer(2))
                .constant(6, integer(RowStatus.READ_ONLY))
                .constant(7, integer(RowStatus.ACTIVE));
        Stream.of(
                        mib.scalars(NotificationLogMib.STATS, () -> this),
                        mib.table(NotificationLogMib.STATS_LOG_ENTRY, defaultLog))
                .forEach(counters ->
                        counters.column(1, _ -> counter32(logged.get())).column(2, _ -> counter32(bumped.get())));
        Rows<Entry> rows =
                Rows.numbered(entries).map(entry -> Optional.of(entry).filter(this::isYoung));
        Variable engine = new OctetString(server.identity().bytes());
        mib.table(NotificationLogMib.LOG_ENTRY, rows.under(0))
                .column(2, entry -> ticks(entry.notification().ticks()))
                .column(3, entry -> dateAndTime(entry.date()))
                .constant(4, engine)
                .constant(5, new OctetString(new byte[6]))
                .constant(6, UDP_DOMAIN)
                .constant(7, engine)
                .constant(8, text(""))
                .column(9, entry -> entry.notification().type());
        Mib.Table<VariableBinding> variables = mib.table(
                        NotificationLogMib.LOG_VARIABLE_ENTRY,
                        rows.expand(entry -> Rows.listed(entry.notification().bindings()))
                                .under(0))
                .column(2, VariableBinding::getOid)
                .column(3, binding -> integer(SYNTAXES.indexOf(binding.getSyntax()) + 1));
        for (int syntax : SYNTAXES) {
            variables.column(
                    COLUMNS.get(SYNTAXES.indexOf(syntax)),
                    binding -> binding.getSyntax() == syntax ? binding.getVariable() : null);
        }
    }

    public synchronized void add(Notification notification) {
        entries.put(
                logged.getAndIncrement() % 0xFFFF_FFFFL + 1,
                new Entry(notification, uptime.clock().now()));
        size++;
        trim();
    }

    /** Drops the oldest entries beyond the limit, which a commit may have lowered. */
    public synchronized void trim() {
        for (long limit = Math.min(CAPACITY, datastore.running().system().number(LIMIT)); size > limit; size--) {
            bumped.addAndGet(isYoung(entries.pollFirstEntry().getValue()) ? 1 : 0);
        }
    }

    private boolean isYoung(Entry entry) {
        long minutes = datastore.running().system().number(AGE);
        return minutes == 0 || uptime.ticks() - entry.notification().ticks() < minutes * 6000;
    }
}
