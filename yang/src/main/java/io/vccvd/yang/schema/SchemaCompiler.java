package io.vccvd.yang.schema;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.common.QNameModule;
import org.opendaylight.yangtools.yang.model.api.ActionNodeContainer;
import org.opendaylight.yangtools.yang.model.api.AnydataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.AnyxmlSchemaNode;
import org.opendaylight.yangtools.yang.model.api.AugmentationTarget;
import org.opendaylight.yangtools.yang.model.api.CaseSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ChoiceSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ContainerSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.opendaylight.yangtools.yang.model.api.EffectiveStatementEquivalent;
import org.opendaylight.yangtools.yang.model.api.ElementCountConstraintAware;
import org.opendaylight.yangtools.yang.model.api.LeafListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.LeafSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.MustConstraintAware;
import org.opendaylight.yangtools.yang.model.api.NotificationDefinition;
import org.opendaylight.yangtools.yang.model.api.OperationDefinition;
import org.opendaylight.yangtools.yang.model.api.TypedDataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.meta.DeclaredStatement;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.api.stmt.FeatureSet;
import org.opendaylight.yangtools.yang.model.api.type.InstanceIdentifierTypeDefinition;
import org.opendaylight.yangtools.yang.model.api.type.LeafrefTypeDefinition;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.parser.api.YangParser;
import org.opendaylight.yangtools.yang.parser.api.YangParserException;
import org.opendaylight.yangtools.yang.parser.api.YangParserFactory;

/**
 * Builds the {@link Schema}, as a step of the build. A module that states a constraint on configuration which the validator would not enforce
 * is refused here, so that no constraint can be added and silently ignored.
 */
public final class SchemaCompiler {
    private final Schema schema;
    private final Types types;
    private final Map<SchemaNode, LeafrefTypeDefinition> leafrefs = new LinkedHashMap<>();

    private SchemaCompiler(Schema schema, Types types) {
        this.schema = schema;
        this.types = types;
    }

    /** Compiles the modules into the directory of classes that is the one argument. */
    public static void main(String[] arguments) throws IOException, YangParserException {
        Map<ModuleFile, String> sources = new LinkedHashMap<>();
        for (ModuleFile file : ModuleFile.ALL) {
            sources.put(file, file.read());
        }
        Schema schema = compile(sources);
        try (ObjectOutputStream out = new ObjectOutputStream(
                new BufferedOutputStream(Files.newOutputStream(Path.of(arguments[0], Schema.RESOURCE))))) {
            out.writeObject(schema);
        }
    }

    static Schema compile(Map<ModuleFile, String> sources) throws IOException, YangParserException {
        YangParser parser = ServiceLoader.load(YangParserFactory.class)
                .findFirst()
                .orElseThrow()
                .createParser();
        for (Map.Entry<ModuleFile, String> source : sources.entrySet()) {
            parser.addSource(new StringYangTextSource(
                    new SourceIdentifier(source.getKey().name()), source.getValue()));
        }
        parser.setSupportedFeatures(FeatureSet.of(features(sources)));
        EffectiveModelContext model = parser.buildEffectiveModel();
        List<YangModule> modules = new ArrayList<>();
        sources.forEach((file, text) -> {
            var module = model.findModules(file.name()).iterator().next();
            modules.add(new YangModule(
                    file.name(),
                    module.getRevision().orElseThrow().toString(),
                    module.getNamespace().toString(),
                    module.getPrefix(),
                    file.implemented(),
                    file.features(),
                    deviating(model, module.getQNameModule()),
                    text));
        });
        Schema schema = new Schema(modules);
        SchemaCompiler compiler = new SchemaCompiler(schema, new Types(model, schema));
        for (YangModule module :
                modules.stream().filter(YangModule::implemented).toList()) {
            var parsed = model.findModules(module.name()).iterator().next();
            compiler.addChildren(schema.root, parsed);
            parsed.getRpcs().forEach(rpc -> compiler.addOperation(schema.root, rpc));
            parsed.getNotifications().forEach(compiler::addNotification);
        }
        compiler.leafrefs.keySet().forEach(compiler::resolve);
        model.getModules().forEach(module -> module.getIdentities().forEach(compiler.types::addIdentity));
        return schema;
    }

    private static List<String> deviating(EffectiveModelContext model, QNameModule target) {
        return model.getModules().stream()
                .filter(module -> module.getDeviations().stream()
                        .anyMatch(deviation -> deviation
                                .getTargetPath()
                                .lastNodeIdentifier()
                                .getModule()
                                .equals(target)))
                .map(module -> module.getName())
                .toList();
    }

    /** The parser wants the features' full names before it has told us any module's namespace. */
    private static Set<QName> features(Map<ModuleFile, String> sources) {
        Set<QName> features = new HashSet<>();
        sources.forEach((file, text) -> {
            Matcher namespace = Pattern.compile("\\bnamespace\\s+\"([^\"]+)\"").matcher(text);
            if (!file.features().isEmpty() && namespace.find()) {
                String revision = file.file().substring(file.name().length() + 1);
                file.features().forEach(feature -> features.add(QName.create(namespace.group(1), revision, feature)));
            }
        });
        return features;
    }

    private void addChildren(SchemaNode parent, DataNodeContainer container) {
        refuseIf(
                container.getUses().stream()
                        .anyMatch(uses -> uses.getWhenCondition().isPresent()),
                parent,
                "when");
        refuseIf(
                container instanceof AugmentationTarget target
                        && target.getAvailableAugmentations().stream()
                                .anyMatch(augment -> augment.getWhenCondition().isPresent()),
                parent,
                "when");
        List<QName> keys = container instanceof ListSchemaNode list ? list.getKeyDefinition() : List.of();
        keys.forEach(key -> add(parent, container.getDataChildByName(key)));
        for (DataSchemaNode child : container.getChildNodes()) {
            if (child instanceof ChoiceSchemaNode choice) {
                addChoice(parent, choice);
            } else if (!keys.contains(child.getQName())) {
                add(parent, child);
            }
        }
        parent.keys = keys.stream().map(key -> parent.child(key.getLocalName())).toList();
    }

    private void addChoice(SchemaNode parent, ChoiceSchemaNode choice) {
        refuseIf(
                choice.getDefaultCase().isPresent() || choice.getWhenCondition().isPresent(),
                parent,
                "a choice with a default or a when");
        List<List<SchemaNode>> cases = new ArrayList<>();
        for (CaseSchemaNode option : choice.getCases()) {
            refuseIf(option.getWhenCondition().isPresent(), parent, "when");
            int first = parent.children().size();
            for (DataSchemaNode child : option.getChildNodes()) {
                if (child instanceof ChoiceSchemaNode nested) {
                    refuseIf(true, parent, "a nested choice");
                    addChoice(parent, nested);
                } else {
                    add(parent, child);
                }
            }
            cases.add(List.copyOf(
                    parent.children().subList(first, parent.children().size())));
        }
        cases.sort(Comparator.comparing(
                members -> members.isEmpty() ? 0 : members.getFirst().slot()));
        for (List<SchemaNode> members : cases) {
            for (SchemaNode member : members) {
                member.caseMembers =
                        new ArrayList<>(members); // a shared immutable list cannot be read back from a cycle
                member.rivals = cases.stream()
                        .flatMap(List::stream)
                        .filter(node -> !members.contains(node))
                        .toList();
            }
        }
        List<List<String>> names = cases.stream()
                .map(members -> members.stream().map(SchemaNode::name).toList())
                .toList();
        Choice added = new Choice(choice.getQName().getLocalName(), choice.isMandatory(), names);
        parent.choices =
                Stream.concat(parent.choices.stream(), Stream.of(added)).toList();
    }

    private void add(SchemaNode parent, DataSchemaNode source) {
        if (source instanceof AnyxmlSchemaNode || source instanceof AnydataSchemaNode) {
            refuseIf(source.effectiveConfig().orElse(true), parent, "anyxml or anydata");
            return;
        }
        SchemaNode.Kind kind = switch (source) {
            case ListSchemaNode _ -> SchemaNode.Kind.LIST;
            case LeafSchemaNode _ -> SchemaNode.Kind.LEAF;
            case LeafListSchemaNode _ -> SchemaNode.Kind.LEAF_LIST;
            default -> SchemaNode.Kind.CONTAINER;
        };
        SchemaNode node = newNode(parent, kind, source.getQName(), source);
        node.config = parent.config && source.effectiveConfig().orElse(true);
        parent.add(node);
        refuseIf(source.getWhenCondition().isPresent(), node, "when");
        describe(node, source);
        if (source instanceof DataNodeContainer container) {
            addChildren(node, container);
        }
        if (source instanceof ListSchemaNode list) {
            node.uniques = list.getUniqueConstraints().stream()
                    .map(unique -> unique.argument().stream()
                            .map(path -> leafAt(node, list, path.getNodeIdentifiers()))
                            .toList())
                    .toList();
        }
        if (source instanceof ActionNodeContainer actions) {
            actions.getActions().forEach(action -> addOperation(node, action));
        }
    }

    private void describe(SchemaNode node, DataSchemaNode source) {
        switch (source) {
            case ContainerSchemaNode container -> node.presence = container.isPresenceContainer();
            case ListSchemaNode list -> node.userOrdered = list.isUserOrdered();
            case LeafSchemaNode leaf -> {
                node.mandatory = leaf.isMandatory();
                node.defaultValue =
                        leaf.getType().getDefaultValue().map(Object::toString).orElse(null);
            }
            case LeafListSchemaNode leaves -> {
                node.userOrdered = leaves.isUserOrdered();
                refuseIf(!leaves.getDefaults().isEmpty(), node, "a default of a leaf-list");
            }
            default -> {}
        }
        if (source instanceof TypedDataSchemaNode typed) {
            if (typed.getType() instanceof LeafrefTypeDefinition leafref) {
                leafrefs.put(node, leafref);
            } else {
                refuseIf(typed.getType() instanceof InstanceIdentifierTypeDefinition, node, "an instance-identifier");
                node.type = types.convert(typed.getType());
            }
        }
        if (source instanceof ElementCountConstraintAware counted) {
            counted.getElementCountConstraint().ifPresent(count -> {
                node.minElements = Objects.requireNonNullElse(count.getMinElements(), 0);
                node.maxElements = Objects.requireNonNullElse(count.getMaxElements(), Integer.MAX_VALUE);
            });
        }
        if (source instanceof MustConstraintAware constrained) {
            node.musts = constrained.getMustConstraints().stream()
                    .map(must -> new Must(
                            must.getXpath().toString(),
                            Types.oneLine(must.getErrorMessage().orElse("must satisfy " + must.getXpath())),
                            must.getErrorAppTag().orElse("must-violation")))
                    .toList();
        }
    }

    /** A {@code unique} path also names the choices and cases on its way, which are not data. */
    private static SchemaNode leafAt(SchemaNode list, ListSchemaNode source, List<QName> path) {
        SchemaNode node = list;
        Object level = source;
        for (QName step : path) {
            level = level instanceof ChoiceSchemaNode choice
                    ? choice.findCaseNode(step).orElseThrow()
                    : ((DataNodeContainer) level).getDataChildByName(step);
            if (!(level instanceof ChoiceSchemaNode || level instanceof CaseSchemaNode)) {
                node = node.child(step.getLocalName());
            }
        }
        return node;
    }

    private void addOperation(SchemaNode parent, OperationDefinition source) {
        SchemaNode operation = newNode(parent, SchemaNode.Kind.CONTAINER, source.getQName(), source);
        operation.config = false;
        parent.operations.put(operation.name(), operation);
        // The standard RPCs carry XML that is not data, and are read by hand.
        if (operation.module().name().startsWith("vccvd-")) {
            add(operation, source.getInput());
            add(operation, source.getOutput());
        }
    }

    private void addNotification(NotificationDefinition source) {
        SchemaNode notification = newNode(schema.root, SchemaNode.Kind.CONTAINER, source.getQName(), source);
        notification.config = false;
        schema.root.notifications.put(notification.name(), notification);
        addChildren(notification, source);
    }

    private SchemaNode newNode(SchemaNode parent, SchemaNode.Kind kind, QName name, Object source) {
        YangModule module = schema.moduleOf(name.getNamespace().toString()).orElseThrow();
        SchemaNode node = new SchemaNode(schema, kind, module, name.getLocalName(), parent);
        // An extension that the parser does not know is kept only among the declared statements.
        if (source instanceof EffectiveStatementEquivalent<?> equivalent
                && equivalent.asEffectiveStatement().getDeclared() != null) {
            for (DeclaredStatement<?> statement :
                    equivalent.asEffectiveStatement().getDeclared().declaredSubstatements()) {
                String keyword =
                        statement.statementDefinition().getStatementName().getLocalName();
                node.secret |= keyword.equals("secret") || keyword.equals("default-deny-all");
                node.writeProtected |= keyword.equals("privileged") || keyword.equals("default-deny-write");
            }
        }
        return node;
    }

    private ValueType resolve(SchemaNode leaf) {
        LeafrefTypeDefinition leafref = leafrefs.get(leaf);
        if (leafref != null && leaf.type == null) {
            String path = leafref.getPathStatement().getOriginalString().strip();
            SchemaNode target = path.startsWith("/") ? schema.root : leaf;
            for (String step : path.replaceAll("\\[[^]]*]|[\\w.-]+:|^/", "").split("/", -1)) {
                target = step.equals("..") ? target.parent() : target.child(step);
            }
            leaf.type = resolve(target);
            leaf.referred = !path.contains("[") && target.parent().keys.equals(List.of(target)) ? target : null;
            if (leaf.config && leafref.requireInstance()) {
                refuseIf(leaf.referred == null, leaf, "a leafref to anything but a list's only key");
                leaf.target = target;
            }
        }
        return leaf.type();
    }

    private static void refuseIf(boolean condition, SchemaNode node, String what) {
        if (condition && node.config) {
            throw new IllegalStateException(node + ": " + what + " would not be enforced");
        }
    }
}
