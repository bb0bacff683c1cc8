package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.mib.admin.Column.requireConsistent;
import static io.vccvd.agent.mib.admin.Column.requireValid;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.vccvd.agent.mib.admin.Column.Context;
import io.vccvd.agent.mib.admin.Column.Value;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.access.Source;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.agent.time.Clock;
import io.vccvd.mibs.SnmpTargetMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.agent.mo.snmp.RowStatus;
import org.snmp4j.agent.mo.snmp.TransportDomains;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** SNMP-TARGET-MIB (RFC 3413): where notifications go, and with whose credential. */
public final class TargetMib {
    /** How many rows one principal may have in a table. */
    static final int ROWS_EACH = 16;

    private static final SchemaNode TAG = Schema.get().node("system/snmp/target/tag");
    private static final int DOMAIN = 2;
    private static final int ADDRESS = 3;
    private static final int IPV4_BYTES = 6;
    private static final int IPV6_BYTES = 18;

    private TargetMib() {}

    /** {@code snmp} gives {@code /system/snmp} of the running configuration. */
    public static void declare(Mib mib, Supplier<Container> snmp, Clock clock) {
        SpinLock.declare(mib, SnmpTargetMib.OBJECTS, 1);
        Rows<OwnedTable.Row> sources =
                CommunityMib.sources(snmp).map((index, source) -> Optional.of(rowOf(index, source, snmp.get())));
        OwnedTable addresses = new OwnedTable(addresses(), snmp, clock, sources);
        addresses.declare(mib);
        CommunityMib.augment(mib, snmp, addresses.shown());
        new OwnedTable(parameters(), snmp, clock).declare(mib);
    }

    /** A prefix from which a community is accepted. Nothing is sent there, and the parameters that it names do not exist. */
    private static OwnedTable.Row rowOf(OID index, Source source, Container snmp) {
        return new OwnedTable.Row(
                new Entries.Entry(index, DataPath.root(Schema.get()), snmp, Optional.empty()),
                Map.of(
                        DOMAIN,
                        source.domain(),
                        ADDRESS,
                        source.address(),
                        4,
                        integer(0),
                        5,
                        integer(0),
                        6,
                        text(source.tag()),
                        7,
                        text(source.name())),
                RowStatus.active);
    }

    private static OwnedTable.Definition addresses() {
        return new OwnedTable.Definition(
                SnmpTargetMib.ADDR_ENTRY,
                new NamedEntries("target"),
                ROWS_EACH,
                List.of(
                        Column.of(DOMAIN, (target, _) -> TargetEntries.domainOf(target), (value, _) -> domain(value))
                                .fixedWhileActive(),
                        Column.of(ADDRESS, (target, _) -> TargetEntries.addressOf(target), (value, _) -> address(value))
                                .fixedWhileActive(),
                        Column.of(4, (target, _) -> integer(TargetEntries.timeoutOf(target)), (value, _) -> {
                                    int hundredths = number(value, 10, 6000);
                                    return new Value(value, target -> target.set("timeout", 10 * hundredths));
                                })
                                .initially(integer(1500)),
                        Column.of(5, (target, _) -> integer(target.integer("retries")), (value, _) -> {
                                    int retries = number(value, 0, 255);
                                    return new Value(value, target -> target.set("retries", retries));
                                })
                                .initially(integer(3)),
                        Column.of(6, (target, all) -> tagList(target.values("tag"), all), TargetMib::tags)
                                .initially(text("")),
                        Column.of(
                                7,
                                (target, all) -> text(all.shownName("parameters", target.text("parameters"))),
                                TargetMib::parametersName)),
                TargetMib::addressIsOfDomain);
    }

    /** RFC 3419's domain for UDP over IPv4 is the same transport as snmpUDPDomain, and reads as that. */
    private static Value domain(Variable value) {
        if (!(value instanceof OID domain)) {
            throw new SnmpError(PDU.wrongType);
        }
        if (domain.equals(TransportDomains.transportDomainUdpIpv6)) {
            return Value.implied(domain);
        }
        requireValid(domain.equals(TransportDomains.snmpUDPDomain)
                || domain.equals(TransportDomains.transportDomainUdpIpv4));
        return Value.implied(TransportDomains.snmpUDPDomain);
    }

    private static Value address(Variable value) {
        byte[] octets = Syntax.octetsOfSize(value, IPV4_BYTES, IPV6_BYTES);
        int length = octets.length - Short.BYTES;
        String address = Syntax.ADDRESS.toText(new OctetString(Arrays.copyOf(octets, length)));
        int port = ByteBuffer.wrap(octets).getChar(length);
        // An IPv4-mapped address would read back in the other domain.
        requireValid(port != 0 && address.contains(":") == (octets.length == IPV6_BYTES));
        return new Value(value, target -> target.set("address", address).set("port", port));
    }

    private static boolean addressIsOfDomain(Map<Integer, Variable> row) {
        return TransportDomains.snmpUDPDomain.equals(row.get(DOMAIN))
                == (((OctetString) requireNonNull(row.get(ADDRESS))).length() == IPV4_BYTES);
    }

    private static Variable tagList(List<String> tags, TargetEntries all) {
        return text(tags.stream().map(all::shownTag).collect(joining(" ")));
    }

    private static Value tags(Variable value, Context context) {
        String list = Syntax.TEXT.toText(value);
        List<String> tags = list.isEmpty()
                ? List.of()
                : Arrays.stream(list.split("[ \t\r\n]", -1))
                        .map(context.all()::tagShownAs)
                        .distinct()
                        .toList();
        requireValid(tags.stream().allMatch(tag -> NamedEntries.fits(TAG, tag)));
        return new Value(tagList(tags, context.all()), target -> target.setAll("tag", tags));
    }

    private static Value parametersName(Variable value, Context context) {
        String name = NamedEntries.reference(value, "parameters", context.all());
        requireConsistent(context.all().list("parameters").get(name).stream()
                .allMatch(parameters -> TargetEntries.maySendWith(Optional.of(context.maker()), parameters)));
        return new Value(value, target -> target.set("parameters", name));
    }

    /** A row uses its maker's own credential, so each of its columns has only one value that the maker can set. */
    private static OwnedTable.Definition parameters() {
        return new OwnedTable.Definition(
                SnmpTargetMib.PARAMS_ENTRY,
                new NamedEntries("parameters"),
                ROWS_EACH,
                List.of(
                        ofCredential(2, 0, TargetEntries::messageModelOf),
                        ofCredential(3, 1, TargetEntries::securityModelOf),
                        Column.of(
                                4,
                                (entry, all) -> text(all.principalOf(entry).securityName()),
                                TargetMib::securityName),
                        ofCredential(5, 1, Principal::securityLevel)));
    }

    private static Column ofCredential(int number, int least, ToIntFunction<Principal> property) {
        return Column.of(
                number, (entry, all) -> integer(property.applyAsInt(all.principalOf(entry))), (value, context) -> {
                    requireConsistent(
                            number(value, least, Integer.MAX_VALUE) == property.applyAsInt(context.principal()));
                    return Value.implied(value);
                });
    }

    /**
     * A community may also call itself by its name in the configuration or by its string, as managers of other agents do.
     * The column reads as the security name in any case.
     */
    private static Value securityName(Variable value, Context context) {
        byte[] octets = Syntax.octets(value, 0, 255);
        Principal maker = context.principal();
        Stream<String> secret = maker.entryIn(context.snmp()).stream()
                .filter(_ -> maker.kind() == Principal.Kind.COMMUNITY)
                .map(community -> community.text("secret"));
        requireConsistent(Stream.concat(Stream.of(maker.securityName(), maker.name()), secret)
                .anyMatch(name -> MessageDigest.isEqual(octets, name.getBytes(UTF_8))));
        return new Value(text(maker.securityName()), context.maker()::writeTo);
    }

    private static int number(Variable value, int least, int most) {
        int number = Integer.parseInt(Syntax.INTEGER.toText(value));
        requireValid(number >= least && number <= most);
        return number;
    }
}
