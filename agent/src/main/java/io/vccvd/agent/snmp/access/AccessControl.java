package io.vccvd.agent.snmp.access;

import static io.vccvd.agent.snmp.access.Policy.octets;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.yang.data.Container;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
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
    /** A principal, and the view that it reads. */
    public record Rights(Principal principal, Regions view) {}

    private record Key(int securityModel, OctetString securityName) {}

    private final VACM vacm;
    private final Map<OctetString, Regions> views = new HashMap<>();
    private final SnmpTargetMIB sources;
    private final SnmpCommunityMIB communities;
    private final Map<Key, Rights> rights = new HashMap<>();

    /**
     * @param snmp the configuration's {@code /system/snmp}
     * @param engine where the library looks for the engine's ID
     */
    public AccessControl(Container snmp, MessageDispatcher engine) {
        Policy policy = Policy.of(snmp);
        VACM judge = policy.toVacm();
        vacm = new Remembering(judge);
        sources = new SnmpTargetMIB(engine);
        sources.addDefaultTDomains();
        communities = new SnmpCommunityMIB(sources);
        communities.setSourceAddressFiltering(true);
        for (Policy.Grant grant : policy.grants()) {
            Principal principal = grant.principal();
            Regions view = views.computeIfAbsent(
                    octets(grant.view().name()),
                    name -> new Regions(grant.view(), oid -> judge.isAccessAllowed(name, oid) == VACM.VACM_OK));
            rights.put(new Key(grant.securityModel(), octets(principal.securityName())), new Rights(principal, view));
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

    /** The library's VACM, with its answers about single objects remembered by {@link Regions}. */
    private final class Remembering implements VACM {
        private final VACM judge;

        Remembering(VACM judge) {
            this.judge = judge;
        }

        @Override
        public int isAccessAllowed(OctetString viewName, OID oid) {
            Regions view = views.get(viewName);
            if (view == null) {
                return judge.isAccessAllowed(viewName, oid);
            }
            return view.of(oid).isInView() ? VACM_OK : VACM_NOT_IN_VIEW;
        }

        @Override
        public int isAccessAllowed(OctetString context, OctetString name, int model, int level, int use, OID oid) {
            return judge.isAccessAllowed(context, name, model, level, use, oid);
        }

        @Override
        public @Nullable OctetString getViewName(OctetString context, OctetString name, int model, int level, int use) {
            return judge.getViewName(context, name, model, level, use);
        }

        @Override
        public boolean hasContext(OctetString context) {
            return judge.hasContext(context);
        }
    }
}
