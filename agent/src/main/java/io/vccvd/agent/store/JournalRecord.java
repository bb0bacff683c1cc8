package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.EditWriter;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.edit.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The content of one record of the journal: an edit, and the indexes that come and go with it. */
final class JournalRecord {
    /** A configuration as it is stored, before it is validated. */
    record Stored(Container root, Indexes indexes) {}

    private JournalRecord() {}

    static byte[] write(Configuration before, Configuration after, List<Difference> differences, boolean confirmed) {
        return XmlWriter.toString(xml -> {
                    xml.start("commit").attribute("confirmed", String.valueOf(confirmed));
                    EditWriter.write(differences, xml);
                    List<Indexes.Assignment> added = new ArrayList<>();
                    before.indexes().compare(after.indexes(), (old, now) -> {
                        if (old != null) {
                            index(xml, "unindex", old.kind(), old.number())
                                    .text(old.name())
                                    .end();
                        }
                        if (now != null) {
                            added.add(now);
                        }
                    });
                    added.forEach(now -> index(xml, "index", now.kind(), now.number())
                            .text(now.name())
                            .end());
                    for (Indexes.Kind kind : Indexes.Kind.values()) {
                        index(xml, "next", kind, after.indexes().next(kind)).end();
                    }
                    xml.end();
                })
                .getBytes(UTF_8);
    }

    private static XmlWriter index(XmlWriter xml, String element, Indexes.Kind kind, long number) {
        return xml.start(element).attribute("kind", kind.name()).attribute("number", String.valueOf(number));
    }

    static boolean isConfirmed(Element record) {
        return record.attribute("", "confirmed").equals(Optional.of("true"));
    }

    static Stored replay(Element record, Stored before) throws DataException {
        Container root = before.root();
        Indexes indexes = before.indexes();
        for (Element part : record.children()) {
            if (part.name().equals("config")) {
                root = EditReader.read(part, root.schema(), Operation.MERGE, EditReader.Content.EDIT)
                        .applyTo(root);
                continue;
            }
            Indexes.Kind kind = Indexes.Kind.valueOf(part.attribute("", "kind").orElseThrow());
            long number = Long.parseLong(part.attribute("", "number").orElseThrow());
            indexes = switch (part.name()) {
                case "index" -> indexes.with(new Indexes.Assignment(kind, part.text(), number));
                case "unindex" -> indexes.without(kind, part.text());
                default -> indexes.withCounter(kind, number);
            };
        }
        return new Stored(root, indexes);
    }
}
