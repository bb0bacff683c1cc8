package io.vccvd.agent.cli;

import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.JsonWriter;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The forms in which commands print data for a program. */
final class Output {
    private Output() {}

    static void config(Container root, boolean json, PrintWriter out) throws IOException {
        if (json) {
            json(root, out, true);
        } else {
            new XmlWriter(new EscapingWriter(out, false), true)
                    .start("config", Element.NETCONF)
                    .children(root)
                    .end();
            out.println();
        }
    }

    /** The children of a data element. */
    static Container tree(Element data) throws DataException {
        return EditReader.data(data, Schema.get().root(), EditReader.Content.OWN);
    }

    /** The output of an action, as JSON. */
    static void json(Element reply, Listing listing, String action, PrintWriter out) throws IOException, DataException {
        SchemaNode output = Schema.get()
                .node(listing.path())
                .operation(action)
                .orElseThrow()
                .child("output");
        json(EditReader.data(reply, output, EditReader.Content.ANY), out, true);
    }

    static void json(Container content, Writer out, boolean indented) throws IOException {
        JsonWriter.write(content, new EscapingWriter(out, true), indented);
    }

    /** Opens a file that only its owner can read, since it will hold secrets. */
    static OutputStream privateFile(Path file, StandardOpenOption... how) throws IOException {
        Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString("rw-------");
        if (Files.isRegularFile(file) && !List.of(how).contains(StandardOpenOption.CREATE_NEW)) {
            Files.setPosixFilePermissions(file, ownerOnly);
        }
        Set<OpenOption> options = new HashSet<>(List.of(how));
        options.add(StandardOpenOption.WRITE);
        return Channels.newOutputStream(
                Files.newByteChannel(file, options, PosixFilePermissions.asFileAttribute(ownerOnly)));
    }
}
