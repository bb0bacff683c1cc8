package io.vccvd.yang.schema;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A container, list, leaf or leaf-list; or an operation or notification, which are shaped like containers. */
public final class SchemaNode implements Serializable {
    /** The four shapes of data. */
    public enum Kind {
        CONTAINER,
        LIST,
        LEAF,
        LEAF_LIST
    }

    private final Schema schema;
    private final Kind kind;
    private final YangModule module;
    private final String name;
    private final @Nullable SchemaNode parent;
    private final List<SchemaNode> children = new ArrayList<>();
    private final List<SchemaNode> childrenView = Collections.unmodifiableList(children);
    private final Map<String, SchemaNode> childrenByName = new HashMap<>();
    private int slot = -1;

    final Map<String, SchemaNode> operations = new LinkedHashMap<>();
    final Map<String, SchemaNode> notifications = new LinkedHashMap<>();
    boolean config = true;
    boolean presence;
    boolean mandatory;
    boolean userOrdered;
    boolean secret;
    boolean writeProtected;
    int minElements;
    int maxElements = Integer.MAX_VALUE;
    List<SchemaNode> keys = List.of();
    List<List<SchemaNode>> uniques = List.of();
    List<Choice> choices = List.of();
    List<Must> musts = List.of();
    List<SchemaNode> rivals = List.of();
    List<SchemaNode> caseMembers = List.of();

    @Nullable
    ValueType type;

    @Nullable
    String defaultValue;

    @Nullable
    SchemaNode target;

    @Nullable
    SchemaNode referred;

    SchemaNode(Schema schema, Kind kind, YangModule module, String name, @Nullable SchemaNode parent) {
        this.schema = schema;
        this.kind = kind;
        this.module = module;
        this.name = name;
        this.parent = parent;
    }

    void add(SchemaNode child) {
        if (childrenByName.put(child.name, child) != null) {
            throw new IllegalStateException(child + " is defined by two modules");
        }
        child.slot = children.size();
        children.add(child);
    }

    public Schema schema() {
        return schema;
    }

    public Kind kind() {
        return kind;
    }

    public YangModule module() {
        return module;
    }

    public String name() {
        return name;
    }

    public boolean isRoot() {
        return parent == null;
    }

    public SchemaNode parent() {
        return requireNonNull(parent);
    }

    /** Whether the node's module differs from its parent's, so that its name must say which it is. */
    public boolean startsModule() {
        return !module.equals(parent().module);
    }

    /** The name as RFC 7951 §4 writes it. */
    public String qualifiedName() {
        return startsModule() ? module.name() + ":" + name : name;
    }

    /** The data children: keys first, then in the order of their definition. */
    public List<SchemaNode> children() {
        return childrenView;
    }

    /** This node's place among its parent's children. */
    public int slot() {
        return slot;
    }

    public @Nullable SchemaNode findChild(String childName) {
        return childrenByName.get(childName);
    }

    public SchemaNode child(String childName) {
        SchemaNode child = childrenByName.get(childName);
        if (child == null) {
            throw new IllegalArgumentException(this + " has no child " + childName);
        }
        return child;
    }

    /** The node at a path of names below this one. */
    public SchemaNode descendant(String path) {
        int slash = path.indexOf('/');
        return slash < 0 ? child(path) : child(path.substring(0, slash)).descendant(path.substring(slash + 1));
    }

    /** The nodes from below {@code ancestor} down to this one. */
    public List<SchemaNode> pathFrom(SchemaNode ancestor) {
        List<SchemaNode> path = new ArrayList<>();
        for (SchemaNode node = this; !node.equals(ancestor); node = node.parent()) {
            path.addFirst(node);
        }
        return path;
    }

    public boolean isWithin(SchemaNode ancestor) {
        return equals(ancestor) || (parent != null && parent.isWithin(ancestor));
    }

    /** An RPC of the root or an action of another node. Its children are {@code input} and {@code output}. */
    public Optional<SchemaNode> operation(String operationName) {
        return Optional.ofNullable(operations.get(operationName));
    }

    public SchemaNode notification(String notificationName) {
        return requireNonNull(notifications.get(notificationName), notificationName);
    }

    public boolean isConfig() {
        return config;
    }

    /** Whether the node is a container that means nothing by itself, and exists whenever its parent does. */
    public boolean isStructural() {
        return kind == Kind.CONTAINER && !presence;
    }

    public boolean isMandatory() {
        return mandatory;
    }

    public boolean isUserOrdered() {
        return userOrdered;
    }

    /** Whether the node, or one above it, is marked as a secret or with NACM's {@code default-deny-all}. */
    public boolean isSecret() {
        return secret || (parent != null && parent.isSecret());
    }

    /** Whether the node is a secret, or is marked as privileged or with NACM's {@code default-deny-write}. */
    public boolean isWriteProtected() {
        return secret || writeProtected || (parent != null && parent.isWriteProtected());
    }

    public int minElements() {
        return minElements;
    }

    public int maxElements() {
        return maxElements;
    }

    public List<SchemaNode> keys() {
        return keys;
    }

    public boolean isKey() {
        return parent != null && parent.keys.contains(this);
    }

    /** The leaves of each {@code unique} statement of a list. */
    public List<List<SchemaNode>> uniques() {
        return uniques;
    }

    public List<Choice> choices() {
        return choices;
    }

    public List<Must> musts() {
        return musts;
    }

    /** The siblings in other cases of this node's choice, which cannot exist beside it. */
    public List<SchemaNode> rivals() {
        return rivals;
    }

    /** The nodes of this node's case, itself included; empty if it is in no choice. */
    public List<SchemaNode> caseMembers() {
        return caseMembers;
    }

    public ValueType type() {
        return requireNonNull(type, name);
    }

    public @Nullable String defaultValue() {
        return defaultValue;
    }

    /** For a leafref that requires an instance: the list key that it refers to. */
    public @Nullable SchemaNode target() {
        return target;
    }

    /** For any leafref to a list's only key, whether or not it requires an instance: that key. */
    public @Nullable SchemaNode referred() {
        return referred;
    }

    @Override
    public String toString() {
        return parent == null ? "" : parent + "/" + qualifiedName();
    }
}
