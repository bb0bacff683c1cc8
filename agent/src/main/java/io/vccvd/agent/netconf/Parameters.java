package io.vccvd.agent.netconf;

import io.vccvd.agent.store.Target;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The parameters of an operation, which may have no others than those that it is known to take. */
final class Parameters {
    private final Element operation;

    Parameters(Element operation, String... known) throws DataException {
        this.operation = operation;
        Set<String> seen = new HashSet<>();
        for (Element parameter : operation.children()) {
            String name = parameter.name();
            if (!List.of(known).contains(name)) {
                throw DataError.of(
                                ErrorTag.UNKNOWN_ELEMENT,
                                operation.name() + " takes no parameter " + DataError.quote(name))
                        .info("bad-element", name)
                        .exception();
            }
            if (!seen.add(name)) {
                throw DataError.of(ErrorTag.BAD_ELEMENT, name + " is given twice")
                        .info("bad-element", name)
                        .exception();
            }
        }
    }

    Optional<Element> optional(String name) {
        return operation.child(name);
    }

    Element required(String name) throws DataException {
        return optional(name).orElseThrow(() -> missing(name));
    }

    DataException missing(String name) {
        return DataError.of(ErrorTag.MISSING_ELEMENT, operation.name() + " needs " + name)
                .info("bad-element", name)
                .exception();
    }

    Optional<String> text(String name) {
        return operation.textAt(name);
    }

    /** One of some words. The first is the default. */
    String choice(String name, String... words) throws DataException {
        String word = text(name).orElse(words[0]);
        if (!List.of(words).contains(word)) {
            throw invalid(name + " is one of " + String.join(", ", words));
        }
        return word;
    }

    /** A number from 1 to a limit. */
    Optional<Long> number(String name, long most) throws DataException {
        Optional<String> text = text(name);
        if (text.isPresent() && (!text.get().matches("[1-9][0-9]{0,17}") || Long.parseLong(text.get()) > most)) {
            throw invalid(name + " is a number from 1 to " + most);
        }
        return text.map(Long::valueOf);
    }

    /** The datastore that {@code source} or {@code target} names, by an element or by NMDA's identity. */
    Target datastore(String name) throws DataException {
        List<Element> choices = required(name).children();
        if (choices.size() != 1) {
            throw DataError.of(ErrorTag.MISSING_ELEMENT, name + " needs one of running and candidate")
                    .info("bad-element", name)
                    .exception();
        }
        Element choice = choices.getFirst();
        return target(choice.name().equals("datastore") ? identity(choice) : choice.name());
    }

    static Target target(String name) throws DataException {
        return switch (name) {
            case "running" -> Target.RUNNING;
            case "candidate" -> Target.CANDIDATE;
            default -> throw invalid("the datastore must be running or candidate, not " + DataError.quote(name));
        };
    }

    /** The name of an identity of ietf-datastores. */
    static String identity(Element datastore) throws DataException {
        String text = datastore.text().strip();
        int colon = text.indexOf(':');
        if (!"urn:ietf:params:xml:ns:yang:ietf-datastores"
                .equals(datastore.prefixes().get(text.substring(0, Math.max(0, colon))))) {
            throw invalid("a datastore is an identity of ietf-datastores, whose prefix must be declared");
        }
        return text.substring(colon + 1);
    }

    static DataException invalid(String cause) {
        return DataError.of(ErrorTag.INVALID_VALUE, cause).exception();
    }
}
