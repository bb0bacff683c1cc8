package io.vccvd.agent.mib;

import io.vccvd.agent.managed.config.BfdProfiles;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.store.Indexes;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** What one SET does to one row: the state machine of RFC 2579, and the entry that the row's values build. */
final class RowChange {
    /** A column's steps, and the binding that they came from; 0 if it was in an earlier PDU. */
    private record Given(List<RowEditor.Step> steps, int binding) {}

    private final RowEditor editor;
    private final long index;
    private final SetRequest request;
    private final Optional<Container> existing;
    private final Optional<RowEditor.Draft> draft;
    private final Map<OID, Variable> values = new HashMap<>();
    private final Map<Object, Given> given = new LinkedHashMap<>();
    private final Map<SchemaNode, Integer> setBy = new HashMap<>();
    private final int firstBinding;

    private int status;
    private int statusBinding;
    private int binding;
    private int restrictedBinding;
    private Container entry;

    RowChange(RowEditor editor, long index, SetRequest request) {
        this.editor = editor;
        this.index = index;
        this.request = request;
        firstBinding = request.binding();
        existing = request.running()
                .indexes()
                .nameOf(editor.kind, index)
                .flatMap(request.running().root().list(editor.kind.list())::get);
        draft = editor.draft(index).filter(_ -> existing.isEmpty());
        draft.ifPresent(earlier -> {
            values.putAll(earlier.values());
            earlier.steps().forEach((column, steps) -> given.put(column, new Given(steps, 0)));
        });
        entry = existing.orElseGet(() -> Container.builder(editor.list)
                .set("name", editor.policy.defaultName(index))
                .build());
    }

    /** {@code shownAs} is the column under which a draft shows the value, if it does. */
    void assign(Object column, @Nullable OID shownAs, Variable value, List<RowEditor.Step> steps) {
        given.put(column, new Given(steps, request.binding()));
        if (shownAs != null) {
            values.put(shownAs, value);
        }
    }

    void setStatus(int wanted) {
        status = wanted;
        statusBinding = request.binding();
    }

    /** The entry as it has been built so far. */
    Container entry() {
        return entry;
    }

    /** The configuration, with the rows that this SET has already finished. */
    Container root() {
        return request.draft();
    }

    /** The name of an entry of another list, which this same SET may be creating. */
    Optional<String> nameOf(Indexes.Kind kind, long number) {
        return request.wished(kind, number).or(() -> request.running().indexes().nameOf(kind, number));
    }

    /** Sets a leaf, or removes it. A value that the leaf cannot hold here is inconsistent. */
    void set(String path, Optional<String> text) {
        SchemaNode leaf = editor.list.descendant(path);
        try {
            Optional<String> value =
                    text.isEmpty() ? text : Optional.of(leaf.type().canonical(text.get(), leaf.schema()::moduleNamed));
            if (!value.equals(inEffect().optional(path))) {
                change(leaf, builder -> builder.set(path, value));
            }
        } catch (InvalidValueException _) {
            throw new SnmpError(PDU.inconsistentValue);
        }
    }

    /** A value that differs from a pseudowire's BFD profile must be written to its entry, even if it is the default. */
    private Container inEffect() {
        return editor.kind == Indexes.Kind.PSEUDOWIRE ? BfdProfiles.appliedTo(entry, root()) : entry;
    }

    void change(SchemaNode node, Consumer<Container.Builder> change) {
        Container.Builder builder = entry.toBuilder();
        change.accept(builder);
        entry = builder.build();
        setBy.put(node, binding);
    }

    /** Whether another column has set a leaf. */
    boolean wasSet(String path) {
        return setBy.containsKey(editor.list.descendant(path));
    }

    /** Refuses the value unless something holds. */
    static void require(boolean condition) {
        if (!condition) {
            throw new SnmpError(PDU.inconsistentValue);
        }
    }

    void restricted(Consumer<RowChange> action) {
        Container before = entry;
        action.accept(this);
        restrictedBinding = restrictedBinding == 0 && !entry.equals(before) ? binding : restrictedBinding;
    }

    void finish() {
        boolean exists = existing.isPresent() || draft.isPresent();
        boolean creating = status == RowStatus.CREATE_AND_GO || status == RowStatus.CREATE_AND_WAIT;
        if (status == RowStatus.DESTROY) {
            destroy();
        } else if (creating == exists) {
            throw status == 0
                    ? new SnmpError(PDU.inconsistentName, firstBinding)
                    : new SnmpError(PDU.inconsistentValue, statusBinding);
        } else if (existing.isEmpty()
                && status != 0
                && status != RowStatus.CREATE_AND_WAIT
                && !editor.policy.isComplete(values)) {
            throw new SnmpError(PDU.inconsistentValue, statusBinding);
        } else if (existing.isPresent() || status == RowStatus.CREATE_AND_GO || status == RowStatus.ACTIVE) {
            build();
            store();
        } else {
            keepAsDraft();
        }
    }

    private void destroy() {
        existing.ifPresent(old -> {
            request.edit(
                    DataPath.entry(editor.list, old.text("name")),
                    statusBinding,
                    root -> root.list(editor.kind.list(), list -> list.without(old.key())));
            request.blameForDangling(statusBinding);
        });
        request.afterCommit(() -> editor.setDraft(index, null));
    }

    private void keepAsDraft() {
        if (draft.isEmpty() && !editor.hasRoomForDrafts(RowChanges.of(request).addDraft(editor))) {
            throw new SnmpError(PDU.resourceUnavailable, statusBinding);
        }
        Map<Object, List<RowEditor.Step>> steps = new LinkedHashMap<>();
        given.forEach((column, each) -> steps.put(column, each.steps()));
        request.afterCommit(() -> editor.setDraft(index, new RowEditor.Draft(values, steps, editor.now())));
    }

    private void build() {
        try {
            for (RowEditor.Stage stage : RowEditor.Stage.values()) {
                for (Given each : given.values()) {
                    binding = each.binding() == 0 ? statusBinding : each.binding();
                    each.steps().stream()
                            .filter(step -> step.stage() == stage)
                            .forEach(step -> step.action().accept(this));
                }
            }
            if (status != 0) {
                binding = statusBinding;
                editor.policy.setInService(this, status != RowStatus.NOT_IN_SERVICE);
            }
        } catch (SnmpError e) {
            throw e.at(binding);
        }
        if (restrictedBinding != 0
                && existing.filter(editor.policy::isActive).isPresent()
                && editor.policy.isActive(entry)) {
            throw new SnmpError(PDU.inconsistentValue, restrictedBinding);
        }
    }

    private void store() {
        String name = entry.text("name");
        boolean nameIsFree = request.draft().list(editor.kind.list()).get(name).isEmpty()
                && request.running().indexes().find(editor.kind, name).isEmpty();
        if (!existing.map(old -> old.text("name").equals(name)).orElse(nameIsFree)) {
            throw new SnmpError(PDU.inconsistentValue, setBy.getOrDefault(editor.list.child("name"), firstBinding));
        }
        DataPath path = DataPath.entry(editor.list, name);
        setBy.forEach((node, culprit) -> request.blame(path.descendant(node), culprit));
        request.edit(
                path,
                status == 0 ? firstBinding : statusBinding,
                root -> root.list(editor.kind.list(), list -> list.with(entry)));
        request.wish(new Indexes.Assignment(editor.kind, name, index));
        request.afterCommit(() -> editor.setDraft(index, null));
    }
}
