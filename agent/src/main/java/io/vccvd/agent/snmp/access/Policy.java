package io.vccvd.agent.snmp.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.yang.data.Container;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import org.snmp4j.agent.DefaultMOServer;
import org.snmp4j.agent.MOServer;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.agent.mo.snmp.VacmMIB;
import org.snmp4j.security.SecurityModel;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/**
 * The access rights of one configuration, in the terms of RFC 3415. Each principal is alone in a group that has its
 * security name. A community and a user of the same name stay apart, since each right is for one security model.
 */
public record Policy(List<Grant> grants, List<View> views) {
    /** What a principal reaches under one security model: in reads, in notifications and, if it may write, in SETs. */
    public record Grant(Principal principal, int securityModel, View view) {
        /** Empty if there is none. */
        public String writeViewName() {
            return principal.writable() ? view.name() : "";
        }
    }

    /** From {@code /system/snmp}. */
    public static Policy of(Container snmp) {
        Views views = new Views(snmp);
        List<Grant> grants = new ArrayList<>();
        for (Principal principal : Principal.allIn(snmp)) {
            View named = views.named(principal.entryIn(snmp).orElseThrow().optional("view"));
            View view = principal.writable() ? named : views.restricted(named);
            if (principal.kind() == Principal.Kind.USER) {
                grants.add(new Grant(principal, SecurityModel.SECURITY_MODEL_USM, view));
            } else {
                grants.add(new Grant(principal, SecurityModel.SECURITY_MODEL_SNMPv1, view));
                grants.add(new Grant(principal, SecurityModel.SECURITY_MODEL_SNMPv2c, view));
            }
        }
        return new Policy(List.copyOf(grants), List.copyOf(views.byName.values()));
    }

    /** A new instance of the library's access control, for the default context. It is registered nowhere. */
    public VacmMIB toVacm() {
        VacmMIB vacm = new VacmMIB(new MOServer[] {new DefaultMOServer()});
        for (View view : views) {
            view.subtrees()
                    .forEach((root, included) -> vacm.addViewTreeFamily(
                            octets(view.name()),
                            root,
                            new OctetString(),
                            included ? VacmMIB.vacmViewIncluded : VacmMIB.vacmViewExcluded,
                            StorageType.readOnly));
        }
        for (Grant grant : grants) {
            OctetString name = octets(grant.principal().securityName());
            vacm.addGroup(grant.securityModel(), name, name, StorageType.readOnly);
            vacm.addAccess(
                    name,
                    new OctetString(),
                    grant.securityModel(),
                    grant.principal().securityLevel(),
                    VacmMIB.vacmExactMatch,
                    octets(grant.view().name()),
                    octets(grant.writeViewName()),
                    octets(grant.view().name()),
                    StorageType.readOnly);
        }
        return vacm;
    }

    static OctetString octets(String text) {
        return new OctetString(text.getBytes(UTF_8));
    }

    /** The configured views, and those that are derived for principals, each under a name of its own. */
    private static final class Views {
        private final Map<String, View> byName = new LinkedHashMap<>();
        private final Map<Optional<String>, View> byKey = new HashMap<>();
        private final Map<String, View> restrictedByName = new HashMap<>();

        Views(Container snmp) {
            snmp.list("view").stream().forEach(entry -> {
                String key = entry.text("name");
                String name = Principal.holdsSecret(key, snmp) ? unused("#") : unused(key);
                byKey.put(Optional.of(key), add(View.of(name, entry)));
            });
        }

        /** A principal that names no view has every object. */
        View named(Optional<String> key) {
            return key.isPresent()
                    ? requireNonNull(byKey.get(key))
                    : byKey.computeIfAbsent(key, _ -> add(View.ofEverything(unused("all"))));
        }

        View restricted(View view) {
            return restrictedByName.computeIfAbsent(view.name(), name -> {
                SortedMap<OID, Boolean> subtrees = view.withoutAdministration();
                return subtrees.equals(view.subtrees()) ? view : add(new View(unused(name + "-restricted"), subtrees));
            });
        }

        private View add(View view) {
            byName.put(view.name(), view);
            return view;
        }

        private String unused(String wanted) {
            String name = Index.shortName(wanted);
            for (int number = 2; byName.containsKey(name); number++) {
                name = Index.shortName(wanted + number);
            }
            return name;
        }
    }
}
