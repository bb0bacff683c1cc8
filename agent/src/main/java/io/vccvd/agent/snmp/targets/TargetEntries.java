package io.vccvd.agent.snmp.targets;

import static io.vccvd.agent.snmp.targets.CredentialName.ownerOf;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.EntryList;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.snmp4j.agent.mo.snmp.TransportDomains;
import org.snmp4j.mp.MessageProcessingModel;
import org.snmp4j.security.SecurityModel;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/**
 * The configured targets in the form of RFC 3413, and which of its entries may act on which. A target with a community or
 * a user stands for an entry of its name in each of {@code target}, {@code parameters}, {@code notify} and, if it has a
 * filter, {@code filter-profile}. The MIBs show these entries, and notifications are routed by them.
 */
public final class TargetEntries {
    private final Container expanded;
    private final Map<CredentialName, Principal> principals = new HashMap<>();

    /** What SNMP shows in place of a target's name or tag that would give a community string away. */
    private final Map<String, String> aliases = new HashMap<>();

    private TargetEntries(Container expanded) {
        this.expanded = expanded;
    }

    /** {@code snmp} is {@code /system/snmp}. It need not be valid yet. */
    public static TargetEntries of(Container snmp) {
        Container.Builder all = snmp.toBuilder();
        snmp.list("target").stream()
                .forEach(target -> CredentialName.in(target).ifPresent(credential -> expand(target, credential, all)));
        TargetEntries entries = new TargetEntries(all.build());
        snmp.list("target").stream()
                .filter(target ->
                        CredentialName.in(target).isPresent() && Principal.holdsSecret(target.text("name"), snmp))
                .forEach(entries::addAlias);
        return entries;
    }

    private void addAlias(Container target) {
        String alias = target.optional("address").orElse("") + "#" + target.text("port");
        while (aliases.containsValue(Index.shortName(alias)) || isName(alias)) {
            alias += "+";
        }
        aliases.put(target.text("name"), Index.shortName(alias));
        aliases.put(tagOf(target), Index.shortName(alias));
    }

    private boolean isName(String text) {
        return Stream.of("target", "parameters", "notify", "filter-profile")
                .anyMatch(name -> list(name).get(text).isPresent());
    }

    private static String tagOf(Container target) {
        return target.text("name").replace("%", "%25").replace(" ", "%20");
    }

    private static void expand(Container target, CredentialName credential, Container.Builder all) {
        String name = target.text("name");
        String tag = tagOf(target);
        Container tagged = target.toBuilder()
                .set("parameters", name)
                .setAll("tag", List.of(tag))
                .build();
        all.list("target", targets -> targets.with(tagged))
                .entry("parameters", entry -> credential.writeTo(entry.set("name", name)))
                .entry(
                        "notify",
                        entry -> entry.set("name", name).set("tag", tag).set("type", target.text("type")));
        target.optional("filter")
                .ifPresent(filter -> all.entry(
                        "filter-profile", entry -> entry.set("name", name).set("filter", filter)));
    }

    /** A list of {@code /system/snmp}, with the entries that targets stand for. */
    public EntryList list(String name) {
        return expanded.list(name);
    }

    /** What SNMP calls the entry of a list that has this name, in at most 32 octets. */
    public String shownName(String list, String name) {
        return list.equals("filter") ? Index.shortName(name) : aliases.getOrDefault(name, Index.shortName(name));
    }

    public String shownTag(String tag) {
        return aliases.getOrDefault(tag, tag);
    }

    /** The opposite of {@link #shownTag}. */
    public String tagShownAs(String shown) {
        return list("notify").stream()
                .flatMap(notify -> notify.optional("tag").stream())
                .filter(tag -> shownTag(tag).equals(shown))
                .findAny()
                .orElse(shown);
    }

    /** Whose credential an entry of {@code parameters} sends with. The configuration must be valid. */
    public synchronized Principal principalOf(Container parameters) {
        if (principals.isEmpty()) {
            Principal.allIn(expanded).forEach(principal -> principals.put(CredentialName.of(principal), principal));
        }
        return CredentialName.in(parameters).map(principals::get).orElseThrow();
    }

    /** A target's parameters, if they exist and it may use them. */
    public Optional<Container> parametersOf(Container target) {
        return target.optional("parameters")
                .flatMap(list("parameters")::get)
                .filter(parameters -> maySendWith(ownerOf(target), parameters));
    }

    /** A manager's target is sent to with that manager's credential alone. */
    public static boolean maySendWith(Optional<CredentialName> owner, Container parameters) {
        return owner.isEmpty() || owner.equals(CredentialName.in(parameters));
    }

    /** The filter of an entry of {@code parameters}. Only the entry's own owner can give it one. */
    public Optional<Container> filterOf(Container parameters) {
        Optional<CredentialName> owner = ownerOf(parameters);
        return list("filter-profile")
                .get(parameters.key())
                .filter(profile -> profile.flag("enabled") && ownerOf(profile).equals(owner))
                .flatMap(profile -> list("filter").get(profile.text("filter")))
                .filter(filter -> actsFor(filter, owner));
    }

    /** A filter or a notify entry acts on its owner's targets; the operator's can act on anyone's. */
    public static boolean actsFor(Container entry, Optional<CredentialName> owner) {
        return ownerOf(entry).isEmpty() || ownerOf(entry).equals(owner);
    }

    /** The users that an inform target names, in service or not. They need their keys from before localisation. */
    public Set<String> informingUsers() {
        return list("target").stream()
                .filter(target -> list("notify").stream()
                        .filter(notify -> notify.text("type").equals("inform") && actsFor(notify, ownerOf(target)))
                        .flatMap(notify -> notify.optional("tag").stream())
                        .anyMatch(target.values("tag")::contains))
                .flatMap(target -> parametersOf(target).flatMap(parameters -> parameters.optional("user")).stream())
                .collect(Collectors.toSet());
    }

    /** The snmpTargetParamsMPModel of a credential. */
    public static int messageModelOf(Principal principal) {
        return principal.kind() == Principal.Kind.USER ? MessageProcessingModel.MPv3 : MessageProcessingModel.MPv2c;
    }

    /** The snmpTargetParamsSecurityModel of a credential. */
    public static int securityModelOf(Principal principal) {
        return principal.kind() == Principal.Kind.USER
                ? SecurityModel.SECURITY_MODEL_USM
                : SecurityModel.SECURITY_MODEL_SNMPv2c;
    }

    /** A target's snmpTargetAddrTDomain (RFC 3417 §2, RFC 3419 §3). */
    public static OID domainOf(Container target) {
        return addressOf(target).length() == Integer.BYTES + Short.BYTES
                ? TransportDomains.snmpUDPDomain
                : TransportDomains.transportDomainUdpIpv6;
    }

    /** A target's snmpTargetAddrTAddress: the address, and then the port. */
    public static OctetString addressOf(Container target) {
        byte[] address = InetAddress.ofLiteral(target.text("address")).getAddress();
        return new OctetString(ByteBuffer.allocate(address.length + Short.BYTES)
                .put(address)
                .putShort((short) target.integer("port"))
                .array());
    }

    /** A target's snmpTargetAddrTimeout, in hundredths of a second. */
    public static int timeoutOf(Container target) {
        return Math.ceilDiv(target.integer("timeout"), 10);
    }

    /** The index of a filter's subtree in snmpNotifyFilterTable. */
    public static OID indexOf(Container filter, OID subtree) {
        return Index.join(Index.string(Index.shortName(filter.text("name"))), subtree);
    }

    /** A subtree's snmpNotifyFilterMask. */
    public static OctetString maskOf(Container subtree) {
        return new OctetString(HexFormat.of().parseHex(subtree.optional("mask").orElse("")));
    }
}
