package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;

/**
 * A configuration as a person saved it: JSON, or XML with or without a wrapper.
 *
 * @param edit the edit that merges it into a datastore
 */
public record ConfigFile(Edit edit, boolean json) {
    public static final int MAX_BYTES = 64 << 20;

    /** How many times the text stands in memory while it is read. */
    private static final int COPIES = 5;

    public static ConfigFile parse(byte[] bytes, Schema schema) throws DataException {
        HeapShare heap = HeapShare.of(Runtime.getRuntime().maxMemory());
        heap.take((long) COPIES * bytes.length);
        heap.check();
        String text = FileText.decode(bytes);
        int first = text.chars().filter(c -> c > ' ').findFirst().orElse(-1);
        if (first != '{' && first != '<') {
            String cause = first < 0
                    ? "the file is empty"
                    : "expected JSON, which starts with {, or XML, which starts with <; remove what comes before";
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, cause).exception();
        }
        boolean json = first == '{';
        Element root = json ? JsonElements.parse(text, heap) : XmlFile.parse(text, heap);
        Edit edit = EditReader.read(root, schema.root(), Operation.MERGE, EditReader.Content.CONFIG);
        if (!json) {
            checkSecretsAreNotIndented(edit);
        }
        return new ConfigFile(edit, json);
    }

    /** In XML the indentation would be part of the secret, and nobody would see why it does not match. */
    private static void checkSecretsAreNotIndented(Edit edit) throws DataException {
        if (edit.schema().isSecret() && edit.key().stream().anyMatch(value -> value.contains("\n"))) {
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            edit.schema().name() + " holds a line break; write it on one line with its tags")
                    .onLine(edit.line())
                    .exception();
        }
        for (Edit child : edit.children()) {
            checkSecretsAreNotIndented(child);
        }
    }

    /** Adds the lines of this file to errors that name only a path. */
    public DataException locate(DataException failure) {
        return new DataException(failure.errors().stream()
                .map(error -> error.line() == 0 && error.path().isPresent()
                        ? error.onLine(edit.lineOf(error.path().get()))
                        : error)
                .toList());
    }
}
