package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Confirmation;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.Target;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.time.Duration;
import java.util.Optional;

/** The operations that change, check or lock a datastore. */
final class Editing {
    private static final long DEFAULT_CONFIRM_SECONDS = 600;

    /** The parameter that vccvd-commits adds, and the length that its type allows. */
    private static final String COMMENT = "comment";

    private static final int LONGEST_COMMENT = 500;

    private final Datastore datastore;

    Editing(Datastore datastore) {
        this.datastore = datastore;
    }

    /** An edit is atomic, so stop-on-error and rollback-on-error are one and the same. */
    void editConfig(Element operation, Origin origin) throws DataException {
        Parameters parameters = new Parameters(
                operation, "target", "default-operation", "test-option", "error-option", "config", COMMENT);
        if (parameters
                .choice("error-option", "stop-on-error", "rollback-on-error", "continue-on-error")
                .equals("continue-on-error")) {
            throw DataError.of(
                            ErrorTag.OPERATION_NOT_SUPPORTED,
                            "an edit is applied whole or not at all, so it cannot continue on error")
                    .exception();
        }
        boolean testOnly = parameters
                .choice("test-option", "test-then-set", "set", "test-only")
                .equals("test-only");
        // A candidate may be incomplete until it is committed (RFC 7950 §8.3.3), unless the client asks for a test.
        boolean validate = parameters
                .text("test-option")
                .filter(option -> !option.equals("set"))
                .isPresent();
        Target target = parameters.datastore("target");
        datastore.edit(commented(origin, parameters, target), target, edit(parameters), validate, testOnly);
    }

    void editData(Element operation, Origin origin) throws DataException {
        Parameters parameters = new Parameters(operation, "datastore", "default-operation", "config", COMMENT);
        Target target = Parameters.target(Parameters.identity(parameters.required("datastore")));
        datastore.edit(commented(origin, parameters, target), target, edit(parameters), false, false);
    }

    void copyConfig(Element operation, Origin user) throws DataException {
        Parameters parameters = new Parameters(operation, "target", "source", "with-defaults", COMMENT);
        Target target = parameters.datastore("target");
        Origin origin = commented(user, parameters, target);
        Optional<Element> inline = parameters.required("source").child("config");
        if (inline.isPresent()) {
            datastore.edit(
                    origin,
                    target,
                    EditReader.read(inline.get(), Schema.get().root(), Operation.REPLACE, EditReader.Content.CONFIG),
                    false,
                    false);
        } else if (parameters.datastore("source") == target) {
            throw Parameters.invalid("the source and the target are the same");
        } else {
            datastore.copy(origin, parameters.datastore("source"), target);
        }
    }

    /** Neither datastore can be deleted (RFC 6241 §7.4). */
    static DataException refusalToDelete(Element operation) throws DataException {
        return Parameters.invalid(new Parameters(operation, "target").datastore("target") + " cannot be deleted");
    }

    void validate(Element operation, Origin origin) throws DataException {
        Parameters parameters = new Parameters(operation, "source");
        Optional<Element> inline = parameters.required("source").child("config");
        if (inline.isPresent()) {
            datastore.validate(EditReader.data(inline.get(), Schema.get().root(), EditReader.Content.CONFIG));
        } else {
            datastore.validate(origin, parameters.datastore("source"));
        }
    }

    void commit(Element operation, Origin origin) throws DataException {
        Parameters parameters =
                new Parameters(operation, "confirmed", "confirm-timeout", "persist", "persist-id", COMMENT);
        Optional<Long> seconds = parameters.number("confirm-timeout", 0xFFFF_FFFFL);
        Optional<Duration> timeout =
                parameters.optional("confirmed").map(_ -> Duration.ofSeconds(seconds.orElse(DEFAULT_CONFIRM_SECONDS)));
        if (timeout.isEmpty()
                && (seconds.isPresent() || parameters.text("persist").isPresent())) {
            throw parameters.missing("confirmed");
        }
        datastore.commit(
                commented(origin, parameters, Target.RUNNING),
                new Confirmation(timeout, parameters.text("persist"), parameters.text("persist-id")));
    }

    void cancelCommit(Element operation, Origin origin) throws DataException {
        datastore.cancelCommit(origin, new Parameters(operation, "persist-id").text("persist-id"));
    }

    void discardChanges(Element operation, Origin origin) throws DataException {
        var _ = new Parameters(operation);
        datastore.discardChanges(origin);
    }

    void lock(Element operation, Origin origin) throws DataException {
        datastore.lock(origin, new Parameters(operation, "target").datastore("target"));
    }

    void unlock(Element operation, Origin origin) throws DataException {
        datastore.unlock(origin, new Parameters(operation, "target").datastore("target"));
    }

    private static Origin commented(Origin origin, Parameters parameters, Target target) throws DataException {
        String comment = parameters.text(COMMENT).orElse("");
        if (comment.codePointCount(0, comment.length()) > LONGEST_COMMENT) {
            throw Parameters.invalid("a comment has at most " + LONGEST_COMMENT + " characters");
        }
        if (!comment.isEmpty() && target == Target.CANDIDATE) {
            throw Parameters.invalid("an edit of the candidate is not logged; give the comment to commit");
        }
        return origin.saying(comment);
    }

    private static Edit edit(Parameters parameters) throws DataException {
        Operation operation = CanonicalForm.parse(
                Operation.class, parameters.choice("default-operation", "merge", "replace", "none"));
        return EditReader.read(parameters.required("config"), Schema.get().root(), operation, EditReader.Content.EDIT);
    }
}
