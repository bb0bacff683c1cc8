package io.vccvd.agent.store;

import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.EditWriter;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.edit.Operation;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The content of one record of the journal: an edit, and the indexes that come and go with it. */
final class JournalRecord {
    /** A configuration as it is stored, before it is validated. */
    record Stored(Container root, Indexes indexes) {
        static final Stored EMPTY = of(Configuration.empty());

        static Stored of(Configuration configuration) {
            return new Stored(configuration.root(), configuration.indexes());
        }
    }

    /** What a record leaves, whether its commit was confirmed, and what the commit log says of it. */
    record Replayed(Stored stored, boolean confirmed, Optional<CommitRecord> logged) {}

    /** The depth of a child of {@code commit/config}. */
    private static final int TOP_LEVEL_NODE = 3;

    private Container root;
    private Indexes indexes;

    private JournalRecord(Stored before) {
        root = before.root();
        indexes = before.indexes();
    }

    static void write(Delta delta, boolean confirmed, Optional<CommitRecord> logged, XmlWriter xml) {
        xml.start("commit").attribute("confirmed", String.valueOf(confirmed));
        logged.ifPresent(record -> record.writeTo(xml));
        EditWriter.write(delta.differences(), xml);
        List<Indexes.Assignment> added = new ArrayList<>();
        delta.before().compare(delta.after(), (old, now) -> {
            if (old != null) {
                index(xml, "unindex", old.kind(), old.number()).text(old.name()).end();
            }
            if (now != null) {
                added.add(now);
            }
        });
        added.forEach(now ->
                index(xml, "index", now.kind(), now.number()).text(now.name()).end());
        for (Indexes.Kind kind : Indexes.Kind.values()) {
            // A kind that was never used is left out, so that a release which lacks it can still read the record.
            if (delta.after().next(kind) > 1) {
                index(xml, "next", kind, delta.after().next(kind)).end();
            }
        }
        xml.end();
    }

    private static XmlWriter index(XmlWriter xml, String element, Indexes.Kind kind, long number) {
        return xml.start(element).attribute("kind", kind.name()).attribute("number", String.valueOf(number));
    }

    /** Applies a record to what the records before it left. */
    static Replayed replay(InputStream content, Stored before) throws DataException {
        JournalRecord record = new JournalRecord(before);
        Element rest = XmlParser.parse(content, record::take);
        record.apply(rest);
        return new Replayed(
                new Stored(record.root, record.indexes),
                rest.attribute("", "confirmed").equals(Optional.of("true")),
                CommitRecord.readFrom(rest));
    }

    /** The indexes and each top-level node are independent of each other, so their pieces can be applied early. */
    private boolean take(Element unfinished, int depth) throws DataException {
        if (depth == 1) {
            apply(unfinished);
        } else if (depth == TOP_LEVEL_NODE) {
            edit(new Element(Element.Form.XML, "", "config", List.of(), Map.of(), "", List.of(unfinished), 0));
        }
        return depth == 1 || depth == TOP_LEVEL_NODE;
    }

    private void apply(Element commit) throws DataException {
        for (Element part : commit.children()) {
            if (part.name().equals("config")) {
                edit(part);
                continue;
            }
            Indexes.Kind kind = Indexes.Kind.valueOf(part.attribute("", "kind").orElseThrow());
            long number = Long.parseLong(part.attribute("", "number").orElseThrow());
            indexes = switch (part.name()) {
                case "index" -> indexes.with(new Indexes.Assignment(kind, part.text(), number));
                // The commit log replays a record on nothing, to see what it holds.
                case "unindex" ->
                    indexes.find(kind, part.text()).isPresent() ? indexes.without(kind, part.text()) : indexes;
                default -> indexes.withCounter(kind, number);
            };
        }
    }

    private void edit(Element config) throws DataException {
        root = EditReader.read(config, root.schema(), Operation.MERGE, EditReader.Content.OWN)
                .applyTo(root);
    }
}
