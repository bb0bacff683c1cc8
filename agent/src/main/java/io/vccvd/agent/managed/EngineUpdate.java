package io.vccvd.agent.managed;

import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Participant;
import io.vccvd.dataplane.engine.Change;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.PreparedChange;
import io.vccvd.dataplane.engine.ResourceException;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.util.List;
import java.util.Optional;

/** Keeps the engine in step with the configuration. */
final class EngineUpdate implements Participant {
    private static final List<String> CONTAINERS = List.of("tunnels", "pseudowires", "ldp", "mpls-tp");

    private final Engine engine;
    private final Pseudowires pseudowires;
    private final Lsps lsps;

    EngineUpdate(Engine engine, Pseudowires pseudowires, Lsps lsps) {
        this.engine = engine;
        this.pseudowires = pseudowires;
        this.lsps = lsps;
    }

    @Override
    public Reservation prepare(Commit commit) throws DataException {
        if (CONTAINERS.stream().noneMatch(commit::touches)) {
            return () -> {};
        }
        Change change = switch (commit.kind()) {
            case EDIT -> new Change();
            // Nothing is stored yet, and a port in use nearly always means a second agent.
            case SEED -> new Change().allowAbsentAddresses();
            case START, ROLLBACK -> new Change().allowAnyShortage();
        };
        Optional<LdpConfig> ldp = EngineConfig.ldp(commit.after().root());
        if (!ldp.equals(EngineConfig.ldp(commit.before().root()))) {
            change.setLdp(ldp);
        }
        pseudowires.plan(commit, change);
        lsps.plan(commit, change);
        PreparedChange prepared = reserve(change);
        return new Reservation() {
            @Override
            public void apply() {
                List<Runnable> afterwards =
                        List.of(lsps.expect(commit, prepared), pseudowires.expect(commit, prepared));
                prepared.apply();
                afterwards.forEach(Runnable::run);
            }

            @Override
            public void abort() {
                prepared.close();
            }
        };
    }

    private PreparedChange reserve(Change change) throws DataException {
        try {
            return engine.prepare(change);
        } catch (ResourceException e) {
            throw DataError.of(ErrorTag.RESOURCE_DENIED, String.valueOf(e.getMessage()))
                    .at(
                            switch (e.owner()) {
                                case TUNNEL -> DataPath.entry(Schema.get().node(Pseudowires.TUNNELS), e.name());
                                case PSEUDOWIRE -> DataPath.entry(Schema.get().node(Pseudowires.LIST), e.name());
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
