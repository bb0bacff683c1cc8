package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Target;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.YangModule;
import java.util.Optional;

/** The operations that read: get, get-config, get-data and get-schema. */
final class Retrieval {
    private static final String[] DEFAULT_MODES = {"explicit", "report-all", "report-all-tagged", "trim"};
    private static final DataPath ROOT = DataPath.root(Schema.get());

    private static final long INTERFACE_BYTES = 448;
    private static final long ALARM_BYTES = 896;
    private static final long BINDING_BYTES = 384;
    private static final long COMMIT_BYTES = 1024;
    private static final long LABEL_BYTES = 320;

    private final Datastore datastore;
    private final ManagedObjects objects;

    Retrieval(ManagedObjects objects) {
        datastore = objects.datastore();
        this.objects = objects;
    }

    Reply get(Element operation, Session session) throws DataException {
        Parameters parameters = new Parameters(operation, "filter", "with-defaults");
        Filter filter = Filter.read(parameters.optional("filter"));
        String mode = parameters.choice("with-defaults", DEFAULT_MODES);
        return data(Element.NETCONF, select(withState(filter, session), mode, filter, session), mode);
    }

    Reply getConfig(Element operation, Session session) throws DataException {
        Parameters parameters = new Parameters(operation, "source", "filter", "with-defaults");
        Container tree = datastore.read(parameters.datastore("source"));
        String mode = parameters.choice("with-defaults", DEFAULT_MODES);
        return data(Element.NETCONF, select(tree, mode, Filter.read(parameters.optional("filter")), session), mode);
    }

    /** RFC 8526 §3.1.1. The operational datastore holds every value in use, defaults included. */
    Reply getData(Element operation, Session session) throws DataException {
        Parameters parameters = new Parameters(
                operation,
                "datastore",
                "subtree-filter",
                "xpath-filter",
                "config-filter",
                "max-depth",
                "with-defaults");
        String source = Parameters.identity(parameters.required("datastore"));
        Filter filter = dataFilter(parameters);
        String mode = parameters.choice("with-defaults", DEFAULT_MODES);
        boolean live = source.equals("operational");
        if (live && parameters.optional("with-defaults").isPresent()) {
            throw Parameters.invalid("with-defaults does not apply to the operational datastore");
        }
        Container tree = live
                ? withState(filter, session)
                : datastore.read(source.equals("intended") ? Target.RUNNING : Parameters.target(source));
        Filter.Result result = filter.apply(visible(tree, live ? "report-all" : mode, session), session.budget());
        Container selected = result.data();
        if (parameters.optional("config-filter").isPresent()) {
            selected = parameters.choice("config-filter", "true", "false").equals("true")
                    ? Trees.prune(selected, ROOT, (path, _) -> path.schema().isConfig())
                    : Trees.stateOf(selected);
        }
        boolean bounded = parameters
                .text("max-depth")
                .filter(depth -> !depth.equals("unbounded"))
                .isPresent();
        if (bounded) {
            selected = Depth.limit(
                    selected,
                    parameters.number("max-depth", 65_535).orElseThrow().intValue(),
                    result.isSelected());
        }
        return data(operation.namespace(), selected, mode);
    }

    private static Filter dataFilter(Parameters parameters) throws DataException {
        Optional<Element> subtree = parameters.optional("subtree-filter");
        Optional<Element> xpath = parameters.optional("xpath-filter");
        if (subtree.isPresent() && xpath.isPresent()) {
            throw DataError.of(ErrorTag.BAD_ELEMENT, "give one filter, not two")
                    .info("bad-element", "xpath-filter")
                    .exception();
        }
        return xpath.isPresent()
                ? Filter.XPath.of(xpath.get().text(), xpath.get())
                : subtree.<Filter>map(Filter.Subtree::new).orElseGet(Filter.All::new);
    }

    /** RFC 6022 §3.1. */
    static Reply getSchema(Element operation) throws DataException {
        Parameters parameters = new Parameters(operation, "identifier", "version", "format");
        String name = parameters.required("identifier").text().strip();
        YangModule module = Schema.get()
                .moduleNamed(name)
                .filter(found -> parameters
                        .text("version")
                        .filter(version -> !version.isEmpty())
                        .orElse(found.revision())
                        .equals(found.revision()))
                .filter(_ -> parameters.text("format").orElse("yang").matches("(.*:)?yang"))
                .orElseThrow(() -> Parameters.invalid(
                        "there is no schema " + DataError.quote(name) + " of that version and format"));
        return xml ->
                xml.start("data", operation.namespace()).text(module.text()).end();
    }

    private Container withState(Filter filter, Session session) throws DataException {
        for (SchemaNode topLevel : ROOT.schema().children()) {
            session.reserve(filter.reaches(topLevel.name()) ? stateBytes(topLevel.name()) : 0);
        }
        Container configuration = datastore
                .access(session.origin())
                .withoutHiddenEntries(datastore.running().root());
        return objects.operational().addTo(configuration, filter::reaches);
    }

    /** The memory of the state that is gathered before a reply begins. The rest is read an entry at a time. */
    private long stateBytes(String topLevelName) {
        return switch (topLevelName) {
            case "interfaces", "interfaces-state" ->
                INTERFACE_BYTES * objects.interfaces().owners().size();
            case "alarms" -> ALARM_BYTES * objects.alarms().byNumber().size();
            case "peers" ->
                objects.engine().peers().all().stream()
                        .mapToLong(peer ->
                                ALARM_BYTES + BINDING_BYTES * peer.bindings().size())
                        .sum();
            case "commits" -> COMMIT_BYTES * datastore.log().ids().size();
            case "warnings" -> LABEL_BYTES * objects.pseudowires().byIndex().size();
            default -> 0;
        };
    }

    private Container select(Container tree, String mode, Filter filter, Session session) throws DataException {
        return filter.apply(visible(tree, mode, session), session.budget()).data();
    }

    /** All that a filter may be evaluated on: with its defaults settled (RFC 6243 §4.5.1), and nothing unreadable. */
    private Container visible(Container tree, String mode, Session session) {
        Container shown = switch (mode) {
            case "explicit" -> tree;
            case "trim" ->
                Trees.prune(
                        tree,
                        ROOT,
                        (_, node) -> !(node instanceof DataNode.Leaf leaf
                                && leaf.value().equals(leaf.schema().defaultValue())));
            default -> Trees.withDefaults(tree);
        };
        return datastore.access(session.origin()).readable(shown);
    }

    private static Reply data(String namespace, Container tree, String mode) {
        return xml -> (mode.equals("report-all-tagged") ? xml.tagDefaults() : xml)
                .start("data", namespace)
                .children(tree)
                .end();
    }
}
