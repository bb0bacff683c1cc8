package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.store.Participant;
import io.vccvd.agent.store.SwitchRules;
import io.vccvd.dataplane.engine.Change;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.PreparedChange;
import io.vccvd.dataplane.engine.ResourceException;
import io.vccvd.dataplane.ldp.LdpSettings;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.tp.MplsTpConfig;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Keeps the engine in step with the configuration. */
public final class EngineUpdate implements Participant {
    private static final List<String> CONTAINERS =
            List.of("tunnels", "pseudowires", "bfd-profiles", "ldp", "mpls-tp", "switches", "redundancy-groups");

    private final Engine engine;
    private final Pseudowires pseudowires;
    private final Lsps lsps;
    private final Groups groups;

    public EngineUpdate(Engine engine, Pseudowires pseudowires, Lsps lsps, Groups groups) {
        this.groups = groups;
        this.engine = engine;
        this.pseudowires = pseudowires;
        this.lsps = lsps;
    }

    @Override
    public Reservation prepare(Commit commit) throws DataException {
        if (CONTAINERS.stream().noneMatch(commit::touches)) {
            return () -> {};
        }
        Map<String, String> renames =
                commit.before().indexes().renamesTo(commit.after().indexes());
        GroupUpdate groupUpdate = new GroupUpdate(commit, renames);
        Collection<Container> written = writtenPseudowires(commit, groupUpdate);
        Change change = changeOf(commit, written, renames);
        groupUpdate.addTo(change);
        PreparedChange prepared = reserve(change, groupUpdate);
        return new Reservation() {
            @Override
            public void apply() {
                List<ManagedLsp> editedLsps = admitLsps(commit, prepared);
                Set<ManagedPseudowire> editedPseudowires = admitPseudowires(commit, written, renames, prepared);
                List<ManagedGroup> editedGroups = groupUpdate.admit(groups, pseudowires, prepared);
                prepared.apply();
                pseudowires.forgetFormerNames();
                editedLsps.forEach(lsps::publish);
                editedPseudowires.forEach(pseudowires::publish);
                editedGroups.forEach(groups::publish);
            }

            @Override
            public void abort() {
                prepared.close();
            }
        };
    }

    /** The entries that a commit writes, and those whose BFD profiles or groups it edits, each with the values in effect. */
    private static Collection<Container> writtenPseudowires(Commit commit, GroupUpdate groups) {
        Container root = commit.after().root();
        Map<String, Container> written = new LinkedHashMap<>();
        Consumer<Container> note =
                entry -> written.put(entry.text("name"), groups.appliedTo(BfdProfiles.appliedTo(entry, root)));
        forEachEntry(commit, Pseudowires.LIST, note, _ -> {});
        groups.affectedPseudowires().forEach(note);
        usersOfEdited(commit, BfdProfiles.LIST, BfdProfiles.REFERENCE)
                .filter(name -> !written.containsKey(name))
                .forEach(name ->
                        note.accept(root.list(Pseudowires.LIST).get(name).orElseThrow()));
        return written.values();
    }

    /** The names of the pseudowires in which a leaf refers to an entry of a list that a commit changes. */
    private static Stream<String> usersOfEdited(Commit commit, String list, String leaf) {
        List<SchemaNode> reference = List.of(Schema.get().node(Pseudowires.LIST + "/" + leaf));
        return commit.entries(list).stream()
                .flatMap(entry -> commit
                        .after()
                        .validated()
                        .index()
                        .holders(reference, entry.path().key())
                        .stream())
                .map(user -> user.key().getFirst());
    }

    private static Change changeOf(Commit commit, Collection<Container> written, Map<String, String> renames) {
        Change change = switch (commit.kind()) {
            case EDIT -> new Change();
            // Nothing is stored yet, and a port in use nearly always means a second agent.
            case SEED -> new Change().allowAbsentAddresses();
            case START, ROLLBACK -> new Change().allowAnyShortage();
        };
        Optional<LdpSettings> ldp = LdpConfiguration.of(commit.after().root());
        if (!ldp.equals(LdpConfiguration.of(commit.before().root()))) {
            change.setLdpSettings(ldp);
        }
        Optional<MplsTpConfig> node = LspSettings.node(commit.after().root());
        if (!node.equals(LspSettings.node(commit.before().root()))) {
            change.setMplsTp(node);
        }
        forEachEntry(
                commit, Pseudowires.TUNNELS, entry -> change.put(EngineConfig.tunnel(entry)), change::removeTunnel);
        forEachEntry(commit, Pseudowires.LIST, _ -> {}, change::removePseudowire);
        Map<String, String> formerNames = new HashMap<>();
        renames.forEach((old, name) -> formerNames.put(name, old));
        for (Container entry : written) {
            PseudowireConfig config = EngineConfig.pseudowire(entry);
            String former = formerNames.get(config.name());
            var _ = former == null ? change.put(config) : change.rename(former, config);
        }
        forEachEntry(commit, Lsps.LIST, entry -> change.put(LspSettings.lsp(entry)), change::removeLsp);
        forEachEntry(commit, SwitchRules.LIST, entry -> change.put(SwitchSettings.of(entry)), change::removeSwitch);
        return change;
    }

    /** Goes through the entries of a list that a commit changes: those that it writes, and the names of those it deletes. */
    private static void forEachEntry(
            Commit commit, String list, Consumer<Container> written, Consumer<String> deleted) {
        for (Difference difference : commit.entries(list)) {
            if (difference.after() instanceof Container entry) {
                written.accept(entry);
            } else {
                deleted.accept(difference.path().key().getFirst());
            }
        }
    }

    private List<ManagedLsp> admitLsps(Commit commit, PreparedChange prepared) {
        List<ManagedLsp> edited = new ArrayList<>();
        Indexes indexes = commit.after().indexes();
        forEachEntry(
                commit,
                Lsps.LIST,
                entry -> edited.add(lsps.admit(entry.text("name"), indexes, prepared.lsp(entry.text("name")))),
                lsps::remove);
        return edited;
    }

    /** Returns the pseudowires that the commit writes, and those whose tunnels it edits. */
    private Set<ManagedPseudowire> admitPseudowires(
            Commit commit, Collection<Container> written, Map<String, String> renames, PreparedChange prepared) {
        Set<String> taken = Set.copyOf(renames.values());
        for (Difference entry : commit.entries(Pseudowires.LIST)) {
            String name = entry.path().key().getFirst();
            if (entry.before() != null
                    && !renames.containsKey(name)
                    && (entry.after() == null || taken.contains(name))) {
                pseudowires.remove(name);
            }
        }
        pseudowires.rename(renames);
        Set<ManagedPseudowire> edited = new LinkedHashSet<>();
        Indexes indexes = commit.after().indexes();
        written.forEach(
                entry -> edited.add(pseudowires.admit(entry, indexes, prepared.pseudowire(entry.text("name")))));
        usersOfEdited(commit, Pseudowires.TUNNELS, "tunnel")
                .forEach(rider -> edited.add(pseudowires.admitted(rider).orElseThrow()));
        return edited;
    }

    private PreparedChange reserve(Change change, GroupUpdate groupUpdate) throws DataException {
        try {
            return engine.prepare(change);
        } catch (ResourceException e) {
            throw DataError.of(ErrorTag.RESOURCE_DENIED, String.valueOf(e.getMessage()))
                    .at(
                            switch (e.owner()) {
                                case TUNNEL -> DataPath.entry(Schema.get().node(Pseudowires.TUNNELS), e.name());
                                case PSEUDOWIRE -> groupUpdate.ownerOfCircuit(e.name());
                                case LDP ->
                                    DataPath.root(Schema.get())
                                            .child(Schema.get().node("ldp"));
                            })
                    .exception();
        } catch (IllegalArgumentException e) {
            // Signalling over two tunnels to one peer would clash.
            throw DataError.of(ErrorTag.OPERATION_FAILED, DataError.printable(String.valueOf(e.getMessage())))
                    .appTag("data-not-unique")
                    .exception();
        }
    }
}
