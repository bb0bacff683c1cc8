package io.vccvd.agent.snmp.usm;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Stream;
import org.snmp4j.MessageDispatcherImpl;
import org.snmp4j.SNMP4JSettings;
import org.snmp4j.mp.CounterSupport;
import org.snmp4j.mp.MPv1;
import org.snmp4j.mp.MPv2c;
import org.snmp4j.mp.MPv3;
import org.snmp4j.security.AuthHMAC128SHA224;
import org.snmp4j.security.AuthHMAC192SHA256;
import org.snmp4j.security.AuthHMAC256SHA384;
import org.snmp4j.security.AuthHMAC384SHA512;
import org.snmp4j.security.AuthSHA;
import org.snmp4j.security.AuthenticationProtocol;
import org.snmp4j.security.PrivAES128;
import org.snmp4j.security.PrivAES256;
import org.snmp4j.security.PrivacyProtocol;
import org.snmp4j.security.SecurityModel;
import org.snmp4j.security.SecurityModels;
import org.snmp4j.security.SecurityProtocols;
import org.snmp4j.security.USM;
import org.snmp4j.security.UsmTimeEntry;
import org.snmp4j.security.UsmUserEntry;
import org.snmp4j.smi.OctetString;

/** An SNMP engine's user-based security, with its own tables rather than SNMP4J's global ones. */
public final class Security {
    private static final Map<String, AuthenticationProtocol> AUTHENTICATION = Map.of(
            "sha-1", new AuthSHA(),
            "sha-224", new AuthHMAC128SHA224(),
            "sha-256", new AuthHMAC192SHA256(),
            "sha-384", new AuthHMAC256SHA384(),
            "sha-512", new AuthHMAC384SHA512());
    private static final Map<String, PrivacyProtocol> PRIVACY =
            Map.of("aes-128", new PrivAES128(), "aes-256", new PrivAES256());

    static {
        // Otherwise an unknown user or a wrong key gets silence, in place of the report of RFC 3414 §3.2.
        SNMP4JSettings.setReportSecurityLevelStrategy(SNMP4JSettings.ReportSecurityLevelStrategy.noAuthNoPrivIfNeeded);
    }

    private final CounterSupport counters = new CounterSupport();
    private final EngineIdentity identity;
    private final USM usm;
    private final SecurityProtocols protocols = new SecurityProtocols(SecurityProtocols.SecurityProtocolSet.none);

    public Security(EngineIdentity identity) {
        this.identity = identity;
        AUTHENTICATION.values().forEach(protocols::addAuthenticationProtocol);
        PRIVACY.values().forEach(protocols::addPrivacyProtocol);
        usm = new USM(protocols, new OctetString(identity.bytes()), identity.boots(), counters);
        // Otherwise any engine ID that a message names is entered in the time table, and passes as known.
        usm.setEngineDiscoveryEnabled(false);
        usm.getTimeTable().addEntry(new UsmTimeEntry(usm.getLocalEngineID(), identity.boots(), 0));
    }

    public EngineIdentity identity() {
        return identity;
    }

    public USM usm() {
        return usm;
    }

    public CounterSupport counters() {
        return counters;
    }

    public MessageDispatcherImpl newDispatcher() {
        SecurityModels models = SecurityModels.getCollection(new SecurityModel[] {usm});
        return newDispatcher(new MPv3(usm.getLocalEngineID().getValue(), null, protocols, models, counters));
    }

    /** A dispatcher for all three versions. */
    public MessageDispatcherImpl newDispatcher(MPv3 version3) {
        MessageDispatcherImpl dispatcher = new MessageDispatcherImpl();
        dispatcher.addMessageProcessingModel(new MPv1());
        dispatcher.addMessageProcessingModel(new MPv2c());
        dispatcher.addMessageProcessingModel(version3);
        return dispatcher;
    }

    /**
     * Replaces the users by these entries of the configuration, with their keys for an engine. Those that
     * have only another agent's keys are left out.
     */
    public void setUsers(Stream<Container> users, byte[] engine) {
        usm.getUserTable()
                .setUsers(users.filter(identity::hasKeysOf)
                        .map(user -> entry(user, engine))
                        .toList());
    }

    public static AuthenticationProtocol authenticationOf(Container user) {
        return requireNonNull(AUTHENTICATION.get(user.text("auth-protocol")));
    }

    public static PrivacyProtocol privacyOf(Container user) {
        return requireNonNull(PRIVACY.get(user.text("priv-protocol")));
    }

    private static UsmUserEntry entry(Container user, byte[] engine) {
        PrivacyProtocol privacy = privacyOf(user);
        return new UsmUserEntry(
                engine,
                new OctetString(user.text("name")),
                authenticationOf(user).getID(),
                key(user, "auth-password", engine).bytes(),
                privacy.getID(),
                key(user, "priv-password", engine).bytes(privacy.getMinKeyLength()));
    }

    private static UsmKey key(Container user, String leaf, byte[] engine) {
        UsmKey key = UsmKey.parse(user.text(leaf)).orElseThrow();
        return key.master().isPresent() ? key.localisedTo(HexFormat.of().formatHex(engine)) : key;
    }
}
