package io.vccvd.agent.snmp;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.Transaction;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** One SET PDU on its way to being one transaction of the datastore. */
public final class SetRequest implements AutoCloseable {
    /** Work that spans bindings, such as creating a row. It is finished after the last of them has been staged. */
    public interface Part {
        void finish();
    }

    /** A binding, and the column that it is for. */
    public record Assignment(Mib.Column<?> column, VariableBinding binding) {}

    private static final Logger LOG = LogManager.getLogger(SetRequest.class);

    private final Principal principal;
    private final Origin origin;
    private final Map<Object, Part> parts = new LinkedHashMap<>();
    private final Map<DataPath, Integer> blame = new LinkedHashMap<>();
    private final List<Indexes.Assignment> wishes = new ArrayList<>();
    private final List<Runnable> afterCommit = new ArrayList<>();
    private Configuration running = Configuration.empty();
    private Container draft = running.root();
    private int binding;
    private int remover;
    private @Nullable Transaction transaction;
    private boolean committed;

    public SetRequest(Principal principal, InetAddress manager) {
        this.principal = principal;
        origin = new Origin(principal.name(), 0, Optional.of(manager), true);
    }

    /** A setter for a scalar that is a leaf of the configuration.  */
    public static Mib.Setter leaf(String path, Syntax syntax) {
        SchemaNode leaf = Schema.get().node(path);
        return (request, index, value) -> {
            String text = syntax.valueFor(leaf, value);
            requireScalar(index);
            request.edit(DataPath.root(Schema.get()).descendant(leaf), request.binding, root -> root.set(path, text));
        };
    }

    public static void requireScalar(OID index) {
        if (index.size() != 1 || index.get(0) != 0) {
            throw new SnmpError(PDU.noCreation);
        }
    }

    /** Stages the bindings and has the datastore check the result, or throws {@link SnmpError}. Nothing changes yet. */
    public void prepare(List<Assignment> assignments, Datastore datastore) {
        try {
            transaction = datastore.prepare(origin, current -> stage(assignments, current), wishes);
        } catch (DataException e) {
            throw refusal(e);
        }
    }

    /** Makes what was prepared durable and applies it, or throws {@link SnmpError}. */
    public void commit() {
        try {
            requireNonNull(transaction).commit();
            committed = true;
        } catch (DataException e) {
            throw new SnmpError(PDU.commitFailed, refusal(e).binding());
        }
    }

    /** Takes back what was prepared or committed, and says whether all is as it was. */
    public boolean undo() {
        committed = false;
        try {
            requireNonNull(transaction).undo();
            return true;
        } catch (DataException e) {
            LOG.error("cannot undo a SET by {}: {}", origin, e.getMessage());
            return false;
        }
    }

    /** Lets other writers go on. What was committed is now final, and what was only prepared is dropped. */
    @Override
    public void close() {
        if (transaction != null) {
            transaction.close();
        }
        if (committed) {
            committed = false;
            afterCommit.forEach(Runnable::run);
        }
    }

    private Container stage(List<Assignment> assignments, Configuration current) {
        running = current;
        draft = current.root();
        try {
            for (binding = 1; binding <= assignments.size(); binding++) {
                Assignment assignment = assignments.get(binding - 1);
                assignment.column().stage(this, assignment.binding());
            }
            binding = 1;
            parts.values().forEach(Part::finish);
        } catch (SnmpError e) {
            throw e.at(binding);
        }
        return draft;
    }

    /** Blames the binding whose place has the most in common with the error's. */
    private SnmpError refusal(DataException refused) {
        LOG.info("refused a SET by {}: {}", origin, refused.getMessage());
        DataError error = refused.errors().getFirst();
        List<DataPath> steps = error.path().map(DataPath::steps).orElse(List.of());
        int culprit = blame.entrySet().stream()
                .max(Comparator.comparingLong(entry -> 2
                                * entry.getKey().steps().stream()
                                        .filter(steps::contains)
                                        .count()
                        + (steps.contains(entry.getKey()) ? 1 : 0)))
                .map(Map.Entry::getValue)
                .orElse(1);
        if (remover != 0 && error.appTag().equals(Optional.of("instance-required"))) {
            culprit = remover;
        }
        if (error.appTag().equals(Optional.of(Datastore.STORAGE_FAILED))) {
            return new SnmpError(PDU.commitFailed, culprit);
        }
        boolean resource = error.tag() == ErrorTag.IN_USE
                || error.tag() == ErrorTag.RESOURCE_DENIED
                || error.appTag().equals(Optional.of("too-many-elements"));
        return new SnmpError(resource ? PDU.resourceUnavailable : PDU.inconsistentValue, culprit);
    }

    /** Who sent this PDU. */
    public Principal principal() {
        return principal;
    }

    /** The configuration before this PDU. */
    public Configuration running() {
        return running;
    }

    /** The configuration with what has been staged so far. */
    public Container draft() {
        return draft;
    }

    /** The position of the binding that is being staged, from 1. */
    public int binding() {
        return binding;
    }

    /** Changes the draft. If the datastore finds fault at this place, that binding is blamed. */
    public void edit(DataPath place, int culprit, Consumer<Container.Builder> change) {
        blame(place, culprit);
        Container.Builder root = draft.toBuilder();
        change.accept(root);
        draft = root.build();
    }

    public void blame(DataPath place, int culprit) {
        blame.put(place, culprit);
    }

    /** Blames the first removal, if something turns out to refer to its entry still. Tunnels are removed first. */
    public void blameForDangling(int culprit) {
        remover = remover == 0 ? culprit : remover;
    }

    /** The name of the entry that this PDU is giving a number. */
    public Optional<String> wished(Indexes.Kind kind, long number) {
        return wishes.stream()
                .filter(wish -> wish.kind() == kind && wish.number() == number)
                .map(Indexes.Assignment::name)
                .findAny();
    }

    public void wish(Indexes.Assignment number) {
        wishes.add(number);
    }

    /** The one part of this type in the request, made when it is first asked for. */
    public <P extends Part> P part(Class<P> type, Supplier<P> maker) {
        return type.cast(parts.computeIfAbsent(type, _ -> maker.get()));
    }

    /** Defers a change of what is not configuration until the PDU has succeeded. */
    public void afterCommit(Runnable action) {
        afterCommit.add(action);
    }
}
