package io.vccvd.tests.released;

import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Every node of some YANG modules, as libyang compiles them: groupings, typedefs and deviations are resolved. */
final class YangNodes {
    private static final String[] NODES = {
        "container",
        "list",
        "leaf",
        "leaf-list",
        "anyxml",
        "anydata",
        "rpc",
        "action",
        "input",
        "output",
        "notification",
        "choice"
    };

    /** Who writes a node. A constraint binds the user where the user writes it, and is a promise where we do. */
    private enum Role {
        CONFIG,
        INPUT,
        STATE
    }

    private final Inventory inventory = new Inventory();

    private YangNodes() {}

    /** The modules that an agent hands out, with the features and the capabilities that it announces. */
    static Inventory of(Pe pe) {
        Path directory = new Yanglint(pe).directory();
        Xml library = pe.netconf().get("<modules-state xmlns='urn:ietf:params:xml:ns:yang:ietf-yang-library'/>");
        List<Object> arguments = new ArrayList<>(List.of("-p", directory));
        for (String module : library.all("//module[conformance-type='implement']/name")) {
            List<String> features = library.all("//module[name='" + module + "']/feature");
            arguments.addAll(
                    List.of("-F", module + ":" + String.join(",", features), directory.resolve(module + ".yang")));
        }
        Inventory inventory = of(pe.host, arguments);
        pe.netconf()
                .eval("'\\n'.join(sorted(m.server_capabilities))")
                .lines()
                .filter(capability -> capability.startsWith("urn:ietf:params:netconf:"))
                .forEach(capability -> inventory.promise(capability.replaceFirst("\\?.*", ""), "capability"));
        return inventory;
    }

    static Inventory of(Host host, List<Object> yanglintArguments) {
        Needs.packages("libyang2-tools");
        YangNodes nodes = new YangNodes();
        for (Statement module : Statement.parse(host.must("yanglint", "-f", "info", yanglintArguments))) {
            nodes.inventory.promise(
                    module.argument(), "namespace " + module.value("namespace").orElseThrow());
            if (module.argument().startsWith("vccvd-")) {
                module.all("identity")
                        .forEach(identity ->
                                nodes.inventory.promise(module.argument(), "identity " + identity.argument()));
            }
            nodes.children(module, module.argument(), "/" + module.argument() + ":", Role.CONFIG);
        }
        return nodes.inventory;
    }

    private void children(Statement parent, String subject, String prefix, Role role) {
        parent.all(NODES).forEach(child -> {
            Role own = roleOf(child, role);
            if (isMandatory(child) && own == Role.STATE) {
                inventory.promise(subject, "always has " + child.argument());
            } else if (isMandatory(child)) {
                inventory.demand(subject, child.argument());
            }
            if (child.keyword().equals("choice")) {
                choice(child, prefix, own);
            } else {
                node(child, prefix + (child.argument().isEmpty() ? child.keyword() : child.argument()), own);
            }
        });
    }

    /** A choice is in no path, so it is told by what each of its nodes rules out and brings with it. */
    private void choice(Statement choice, String prefix, Role role) {
        choice.all("case").forEach(option -> {
            String subject = prefix + "(" + option.argument() + ")";
            inventory.promise(subject, "case");
            children(option, subject, prefix, role);
            if (choice.has("default", option.argument())) {
                dataIn(option).forEach(node -> inventory.promise(prefix + node.argument(), "in the default case"));
            }
            dataIn(option)
                    .filter(_ -> role != Role.STATE)
                    .forEach(node -> choice.all("case")
                            .filter(other -> !other.equals(option))
                            .flatMap(YangNodes::dataIn)
                            .forEach(rival -> inventory.demand(
                                    prefix + node.argument(), Inventory.WITHOUT + prefix + rival.argument())));
        });
    }

    private static Stream<Statement> dataIn(Statement option) {
        return option.all(NODES)
                .flatMap(node -> node.keyword().equals("choice")
                        ? node.all("case").flatMap(YangNodes::dataIn)
                        : Stream.of(node));
    }

    private static Role roleOf(Statement node, Role parent) {
        return switch (node.keyword()) {
            case "rpc", "action", "input" -> Role.INPUT;
            case "output", "notification" -> Role.STATE;
            default -> parent == Role.CONFIG && node.has("config", "false") ? Role.STATE : parent;
        };
    }

    /** RFC 7950 §3. */
    private static boolean isMandatory(Statement node) {
        return node.keyword().equals("container")
                ? node.value("presence").isEmpty()
                        && node.all(NODES)
                                .anyMatch(child -> isMandatory(child)
                                        && child.value("config").equals(node.value("config")))
                : node.has("mandatory", "true")
                        || !node.value("min-elements").orElse("0").equals("0");
    }

    private void node(Statement node, String path, Role role) {
        inventory.promise(path, (node.value("presence").isPresent() ? "presence " : "") + node.keyword());
        if (role == Role.CONFIG) {
            inventory.promise(path, "config");
        }
        for (Statement detail : node.body()) {
            String argument = detail.argument();
            switch (detail.keyword().replaceFirst(".*:", "")) {
                case "key" -> inventory.promise(path, "key " + argument.replaceAll("[, ]", ""));
                case "default", "units" -> inventory.promise(path, detail.keyword() + " " + argument);
                case "ordered-by" -> {
                    if (role == Role.CONFIG && argument.equals("user")) {
                        inventory.promise(path, "ordered by the user");
                    }
                }
                case "must", "when" -> inventory.demand(path, "that " + argument);
                case "unique" -> inventory.demand(path, "unique " + argument);
                case "secret", "default-deny-all" -> {
                    inventory.promise(path, "secret");
                    inventory.demand(path, "a privilege to read");
                }
                case "privileged", "default-deny-write" -> inventory.demand(path, "a privilege to use");
                case "type" -> type(detail, path, role);
                default -> {}
            }
        }
        if (role != Role.STATE && node.keyword().endsWith("list")) {
            inventory.demand(
                    path,
                    "a count in " + node.value("min-elements").orElse("0") + ".."
                            + node.value("max-elements").orElse("unbounded").replace("unbounded", "4294967295"));
        }
        children(node, path, path + "/", role);
    }

    /** A union's first member is told as the leaf's own type, so that a type may become a union that begins with it. */
    private void type(Statement type, String path, Role role) {
        List<Statement> inner = type.all("type").toList();
        for (int i = 0; i < inner.size(); i++) {
            type(inner.get(i), i == 0 ? path : path + " (or " + i + ")", role);
        }
        if (inner.isEmpty()) {
            inventory.promise(path, "type " + type.argument());
        }
        for (Statement detail : type.body()) {
            String argument = detail.argument();
            switch (detail.keyword()) {
                case "range" -> inventory.demand(path, "a value in " + argument.replace(" ", ""));
                case "length" -> inventory.demand(path, "a length in " + argument.replace(" ", ""));
                case "pattern" -> {
                    if (role != Role.STATE) {
                        inventory.demand(path, pattern(detail));
                    }
                }
                case "enum", "bit" ->
                    inventory.promise(
                            path,
                            argument + "="
                                    + detail.value(detail.keyword().equals("bit") ? "position" : "value")
                                            .orElseThrow());
                case "base", "fraction-digits" -> inventory.promise(path, detail.keyword() + " " + argument);
                case "path" -> {
                    if (!type.has("require-instance", "false")) {
                        inventory.demand(path, "an instance of " + argument);
                    }
                }
                default -> {}
            }
        }
    }

    /** The IETF's patterns for addresses are long, and not ours to change, so a hash stands for them. */
    private static String pattern(Statement pattern) {
        String text = pattern.argument();
        boolean ietf = text.contains("(%") || text.contains("25[0-5]") || text.contains("[^:]+:");
        return (pattern.value("modifier").isPresent() ? "no match of " : "a match of ")
                + (ietf ? "pattern %08x".formatted(text.hashCode()) : text);
    }
}
