package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A configuration as a person saved or pasted it: JSON, or XML with or without a wrapper. */
public final class ConfigFile {
    /** How many times the text stands in memory while it is read. */
    private static final int COPIES = 5;

    public static final int MAX_BYTES =
            (int) Math.min(1 << 30, Runtime.getRuntime().maxMemory() / COPIES);

    private final Edit edit;
    private final boolean json;
    private final OddCharacters oddities;

    private ConfigFile(Edit edit, boolean json, OddCharacters oddities) {
        this.edit = edit;
        this.json = json;
        this.oddities = oddities;
    }

    public static ConfigFile parse(byte[] bytes, Schema schema) throws DataException {
        HeapShare heap = HeapShare.of(Runtime.getRuntime().maxMemory());
        heap.take((long) COPIES * bytes.length);
        heap.check();
        Repairs repairs = new Repairs(FileText.decode(bytes));
        Surroundings.Content content = Surroundings.strip(repairs);
        Optional<DataException> strayText = Optional.empty();
        if (content.json()) {
            PastedJson.repair(repairs, content);
        } else {
            strayText = PastedXml.repair(repairs, content, schema);
        }
        String text = repairs.apply();
        if (!text.equals(repairs.text())) {
            // The repaired copy, at two bytes a character.
            heap.take(2L * text.length());
        }
        OddCharacters oddities = new OddCharacters(text);
        Edit edit;
        try {
            Element root = content.json() ? JsonElements.parse(text, heap) : XmlFile.parse(text, heap);
            if (strayText.isPresent()) {
                throw strayText.get();
            }
            edit = EditReader.read(root, schema.root(), Operation.MERGE, EditReader.Content.CONFIG);
        } catch (DataException e) {
            throw new DataException(e.errors().stream().map(oddities::explain).toList());
        }
        List<Edit> secrets = secrets(edit).toList();
        if (!content.json()) {
            checkNotIndented(secrets, text);
        }
        if (repairs.isTypeset()) {
            checkNotTypeset(secrets, oddities);
        }
        return new ConfigFile(edit, content.json(), oddities);
    }

    /** The edit that merges it into a datastore. */
    public Edit edit() {
        return edit;
    }

    public boolean json() {
        return json;
    }

    /** The access rules are kept from readers, but are no secrets that a peer must match. */
    private static Stream<Edit> secrets(Edit edit) {
        if (edit.schema().module().name().equals("ietf-netconf-acm")) {
            return Stream.empty();
        }
        return edit.schema().isSecret()
                ? Stream.of(edit)
                : edit.children().stream().flatMap(ConfigFile::secrets);
    }

    /** In XML the indentation would be part of the secret, and nobody would see why it does not match. */
    private static void checkNotIndented(List<Edit> secrets, String text) throws DataException {
        List<Edit> broken = secrets.stream()
                .filter(secret -> String.join("", secret.key()).contains("\n"))
                .toList();
        BitSet deliberate = broken.isEmpty() ? new BitSet() : linesWith("&#10;", text);
        for (Edit secret : broken) {
            if (!deliberate.get(secret.line())) {
                throw invalid(secret, " holds a line break; write it on one line with its tags");
            }
        }
    }

    private static BitSet linesWith(String part, String text) {
        BitSet found = new BitSet();
        Iterator<String> lines = text.lines().iterator();
        for (int number = 1; lines.hasNext(); number++) {
            found.set(number, lines.next().contains(part));
        }
        return found;
    }

    /** Whatever rewrote the spaces or quotes around a secret may have rewritten those in it, and it is never shown. */
    private static void checkNotTypeset(List<Edit> secrets, OddCharacters oddities) throws DataException {
        for (Edit secret : secrets) {
            Optional<String> odd = String.join("", secret.key())
                    .codePoints()
                    .filter(OddCharacters::isOdd)
                    .mapToObj(OddCharacters::name)
                    .findFirst();
            if (odd.isPresent() && oddities.on(secret.line()).isPresent()) {
                throw invalid(
                        secret,
                        " holds " + odd.get() + ", which pasting may have put there; type it again, or write that"
                                + " character as an escape");
            }
        }
    }

    private static DataException invalid(Edit secret, String cause) {
        return DataError.of(ErrorTag.INVALID_VALUE, secret.schema().name() + cause)
                .onLine(secret.line())
                .exception();
    }

    /** Adds the lines of this file to errors that name only a path. */
    public DataException locate(DataException failure) {
        return new DataException(failure.errors().stream()
                .map(error -> error.line() == 0 && error.path().isPresent()
                        ? error.onLine(edit.lineOf(error.path().get()))
                        : error)
                .map(oddities::explain)
                .toList());
    }
}
