package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.util.Set;

/**
 * A configuration as a person saved it: JSON, or XML with or without a wrapper.
 *
 * @param edit the edit that merges it into a datastore
 */
public record ConfigFile(Edit edit, boolean json) {
    public static final int MAX_BYTES = 64 << 20;

    private static final Set<String> WRAPPERS = Set.of("config", "data", "rpc-reply");

    public static ConfigFile parse(byte[] bytes, Schema schema) throws DataException {
        int first = firstSign(bytes);
        if (first != '{' && first != '<') {
            String cause =
                    first < 0 ? "the file is empty" : "expected JSON, which starts with {, or XML, which starts with <";
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, cause).exception();
        }
        Element root = first == '{' ? JsonElements.parse(bytes) : unwrap(XmlParser.parse(withOneRoot(bytes)));
        return new ConfigFile(
                EditReader.read(root, schema.root(), Operation.MERGE, EditReader.Content.CONFIG), first == '{');
    }

    /** The first byte that is not space or part of a byte-order mark, in any Unicode encoding. */
    private static int firstSign(byte[] bytes) {
        for (byte value : bytes) {
            if (value > ' ') {
                return value;
            }
        }
        return -1;
    }

    /** YANG data has several top-level nodes and XML allows one, so all that follows the declaration is wrapped. */
    private static byte[] withOneRoot(byte[] bytes) throws DataException {
        String text = XmlText.decode(bytes);
        String body = text.replaceFirst("^(\\s*)<\\?xml\\s[^>]*\\?>", "$1");
        if (body.contains("<!DOCTYPE")) {
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, "a DOCTYPE is not allowed")
                    .exception();
        }
        return ("<config>" + body + "</config>").getBytes(UTF_8);
    }

    private static Element unwrap(Element element) {
        boolean wrapped = element.children().size() == 1
                && element.text().isBlank()
                && WRAPPERS.contains(element.children().getFirst().name());
        return wrapped ? unwrap(element.children().getFirst()) : element;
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
