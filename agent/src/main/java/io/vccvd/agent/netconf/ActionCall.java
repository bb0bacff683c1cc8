package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validator;
import java.util.List;
import java.util.Optional;

/** The action operation of RFC 7950 §7.15.2. */
final class ActionCall {
    private final ManagedObjects objects;

    ActionCall(ManagedObjects objects) {
        this.objects = objects;
    }

    Reply invoke(Element operation, Session session) throws DataException {
        if (session.share().isLarge()) {
            // It would hold that memory for as long as the action takes, which may be hours.
            throw DataError.of(ErrorTag.TOO_BIG, "the request is far larger than any action needs")
                    .exception();
        }
        DataPath path = DataPath.root(Schema.get());
        Element element = operation;
        do {
            element = onlyStep(element, path);
            path = step(path, element);
        } while (path.parent().schema().findChild(element.name()) != null);
        if (!objects.datastore().access(session.origin()).mayExecute(path)) {
            session.count(Statistics.Count.DENIED_OPERATIONS);
            throw DataError.of(ErrorTag.ACCESS_DENIED, "this user may not run " + element.name())
                    .exception();
        }
        if (path.parent().find(objects.datastore().running().root()).isEmpty()) {
            throw DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                    .at(path.parent())
                    .exception();
        }
        Container input = EditReader.data(element, path.schema().child("input"), EditReader.Content.ANY);
        Validator.validateInput(input);
        Container output = objects.actions().run(path, input, session);
        return output.isVoid() ? Reply.OK : xml -> output.children().forEach(xml::topLevel);
    }

    /** The one child that is not a key. */
    private static Element onlyStep(Element element, DataPath path) throws DataException {
        List<Element> steps = element.children().stream()
                .filter(child -> path.schema().keys().stream()
                        .noneMatch(key -> key.name().equals(child.name())))
                .toList();
        if (steps.size() != 1) {
            throw DataError.of(ErrorTag.BAD_ELEMENT, "an action request leads to exactly one action")
                    .at(path)
                    .info("bad-element", element.name())
                    .exception();
        }
        return steps.getFirst();
    }

    private static DataPath step(DataPath parent, Element element) throws DataException {
        SchemaNode node = Optional.ofNullable(parent.schema().findChild(element.name()))
                .or(() -> parent.schema().isRoot()
                        ? Optional.empty()
                        : parent.schema().operation(element.name()))
                .filter(found -> found.module().namespace().equals(element.namespace()))
                .orElseThrow(() -> DataError.of(
                                ErrorTag.UNKNOWN_ELEMENT, "unknown node or action " + DataError.quote(element.name()))
                        .at(parent)
                        .info("bad-element", element.name())
                        .exception());
        return parent.child(node, EditReader.key(element, parent.child(node)));
    }
}
