package io.vccvd.agent.snmp.access;

import static io.vccvd.agent.snmp.access.Policy.octets;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.yang.data.Container;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.snmp4j.MessageDispatcher;
import org.snmp4j.agent.mo.snmp.CoexistenceInfoProvider;
import org.snmp4j.agent.mo.snmp.SnmpCommunityMIB;
import org.snmp4j.agent.mo.snmp.SnmpCommunityMIB.SnmpTargetAddrExtEntryRow;
import org.snmp4j.agent.mo.snmp.SnmpTargetMIB;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.agent.security.VACM;
import org.snmp4j.security.SecurityModel;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/**
 * The library's access control and community table, filled from one configuration. No request can reach their rows, which
 * hold the community strings.
 */
public final class AccessControl {
    /** How many of a column's rows a view holds. */
    public enum Share {
        NONE,
        SOME,
        ALL
    }

    /** What one principal reaches. */
    public final class Rights {
        private final Policy.Grant grant;
        private final Map<OID, Share> shares;

        private Rights(Policy.Grant grant, Map<OID, Share> shares) {
            this.grant = grant;
            this.shares = shares;
        }

        public Principal principal() {
            return grant.principal();
        }

        /** This is remembered, since asking the VACM about a value costs more than reading and sending that value. */
        public Share shareOf(OID column) {
            Share known = shares.get(column);
            return known != null ? known : shares.computeIfAbsent(column, this::decide);
        }

        private Share decide(OID column) {
            if (grant.view().divides(column)) {
                return Share.SOME;
            }
            return vacm.isAccessAllowed(octets(grant.view().name()), column) == VACM.VACM_OK ? Share.ALL : Share.NONE;
        }
    }

    private record Key(int securityModel, OctetString securityName) {}

    private final VACM vacm;
    private final SnmpTargetMIB sources;
    private final SnmpCommunityMIB communities;
    private final Map<Key, Rights> rights = new HashMap<>();

    /**
     * @param snmp the configuration's {@code /system/snmp}
     * @param engine where the library looks for the engine's ID
     */
    public AccessControl(Container snmp, MessageDispatcher engine) {
        Policy policy = Policy.of(snmp);
        vacm = policy.toVacm();
        sources = new SnmpTargetMIB(engine);
        sources.addDefaultTDomains();
        communities = new SnmpCommunityMIB(sources);
        communities.setSourceAddressFiltering(true);
        Map<String, Map<OID, Share>> sharesByView = new HashMap<>();
        for (Policy.Grant grant : policy.grants()) {
            Principal principal = grant.principal();
            rights.put(
                    new Key(grant.securityModel(), octets(principal.securityName())),
                    new Rights(
                            grant, sharesByView.computeIfAbsent(grant.view().name(), _ -> new ConcurrentHashMap<>())));
            if (grant.securityModel() == SecurityModel.SECURITY_MODEL_SNMPv2c) {
                addCommunity(principal, snmp);
            }
        }
    }

    public VACM vacm() {
        return vacm;
    }

    /** Finds the security name for a community string, if the request comes from one of its sources. */
    public CoexistenceInfoProvider communities() {
        return communities;
    }

    public Optional<Rights> rightsOf(int securityModel, OctetString securityName) {
        return Optional.ofNullable(rights.get(new Key(securityModel, securityName)));
    }

    private void addCommunity(Principal community, Container snmp) {
        Source.of(community, snmp).forEach(this::addSource);
        communities.addSnmpCommunityEntry(
                octets(community.securityName()),
                octets(community.entryIn(snmp).orElseThrow().text("secret")),
                octets(community.securityName()),
                new OctetString(sources.getLocalEngineID()),
                new OctetString(),
                octets(Source.tagOf(community, snmp)),
                StorageType.readOnly);
    }

    private void addSource(Source source) {
        sources.addTargetAddress(
                octets(source.name()),
                source.domain(),
                source.address(),
                0,
                0,
                octets(source.tag()),
                octets(source.tag()),
                StorageType.readOnly);
        SnmpTargetAddrExtEntryRow row = (SnmpTargetAddrExtEntryRow)
                communities.getSnmpTargetAddrExtEntry().getModel().getRow(Index.implied(source.name()));
        row.setSnmpTargetAddrTMask(source.mask());
        row.setSnmpTargetAddrMMS(new Integer32(Integer.MAX_VALUE));
    }
}
