package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpSettings;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.dataplane.service.SwitchConfig;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.MplsTpConfig;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Tunnels, LSPs, pseudowires and services to create, replace or remove together. What it does not name is left alone. */
public final class Change {
    /** By name; an empty value removes. */
    private final Map<String, Optional<TunnelConfig>> tunnels = new LinkedHashMap<>();

    private final Map<String, Optional<PseudowireConfig>> pseudowires = new LinkedHashMap<>();
    private final Map<String, Optional<LspConfig>> lsps = new LinkedHashMap<>();
    private final Map<String, Optional<GroupConfig>> groups = new LinkedHashMap<>();
    private final Map<String, Optional<SwitchConfig>> switches = new LinkedHashMap<>();

    /** The present names of the pseudowires that are renamed, by their new ones. */
    private final Map<String, String> formerNames = new HashMap<>();

    private boolean changesMplsTp;
    private Optional<MplsTpConfig> mplsTp = Optional.empty();
    private boolean absentAddresses;
    private boolean anyShortage;
    private boolean changesLdp;
    private Optional<LdpSettings> ldp = Optional.empty();

    public Change put(TunnelConfig tunnel) {
        tunnels.put(tunnel.name(), Optional.of(tunnel));
        return this;
    }

    public Change put(PseudowireConfig pseudowire) {
        pseudowires.put(pseudowire.name(), Optional.of(pseudowire));
        return this;
    }

    /**
     * Gives a pseudowire a configuration with another name. It stays the same object, and the name alone disturbs nothing.
     * One that has the new name now is removed, unless it is renamed too. The old name is free for another.
     */
    public Change rename(String oldName, PseudowireConfig renamed) {
        formerNames.put(renamed.name(), oldName);
        pseudowires.putIfAbsent(oldName, Optional.empty());
        return put(renamed);
    }

    /** Each member must exist after the change, with the same circuit as the others. */
    public Change put(GroupConfig group) {
        groups.put(group.name(), Optional.of(group));
        return this;
    }

    /** Its members stay, unless they are removed too. One of them at most can keep the circuit. */
    public Change removeGroup(String name) {
        groups.put(name, Optional.empty());
        return this;
    }

    /** Each segment must exist after the change. */
    public Change put(SwitchConfig joint) {
        switches.put(joint.name(), Optional.of(joint));
        return this;
    }

    /** Its segments stay, unless they are removed too. */
    public Change removeSwitch(String name) {
        switches.put(name, Optional.empty());
        return this;
    }

    /** Starts LDP, changes its settings or, with none, stops it. */
    public Change setLdp(Optional<LdpConfig> settings) {
        return setLdpSettings(settings.map(LdpSettings::of));
    }

    /** The same, with IPv6 and graceful restart. */
    public Change setLdpSettings(Optional<LdpSettings> settings) {
        changesLdp = true;
        ldp = settings;
        return this;
    }

    public Change put(LspConfig lsp) {
        lsps.put(lsp.name(), Optional.of(lsp));
        return this;
    }

    /** Sets what the node's LSPs share. Without it there can be none. */
    public Change setMplsTp(Optional<MplsTpConfig> settings) {
        changesMplsTp = true;
        mplsTp = settings;
        return this;
    }

    public Change removeLsp(String name) {
        lsps.put(name, Optional.empty());
        return this;
    }

    public Change removeTunnel(String name) {
        tunnels.put(name, Optional.empty());
        return this;
    }

    public Change removePseudowire(String name) {
        pseudowires.put(name, Optional.empty());
        return this;
    }

    /** Accepts local addresses and interfaces that do not exist yet, as a start-up that races the network's must. */
    public Change allowAbsentAddresses() {
        absentAddresses = true;
        return this;
    }

    /** Also accepts that a privilege is lacking or a port in use. What needs it is down, with the reason, until then. */
    public Change allowAnyShortage() {
        anyShortage = true;
        return allowAbsentAddresses();
    }

    Map<String, Optional<TunnelConfig>> tunnels() {
        return tunnels;
    }

    Map<String, Optional<PseudowireConfig>> pseudowires() {
        return pseudowires;
    }

    Map<String, String> formerNames() {
        return formerNames;
    }

    Map<String, Optional<LspConfig>> lsps() {
        return lsps;
    }

    Map<String, Optional<GroupConfig>> groups() {
        return groups;
    }

    Map<String, Optional<SwitchConfig>> switches() {
        return switches;
    }

    boolean changesMplsTp() {
        return changesMplsTp;
    }

    Optional<MplsTpConfig> mplsTp() {
        return mplsTp;
    }

    boolean allowsAbsentAddresses() {
        return absentAddresses;
    }

    boolean allowsAnyShortage() {
        return anyShortage;
    }

    boolean changesLdp() {
        return changesLdp;
    }

    Optional<LdpSettings> ldp() {
        return ldp;
    }
}
