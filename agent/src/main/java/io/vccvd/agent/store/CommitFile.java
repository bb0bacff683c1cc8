package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.LocalDateTime;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * The form in which the commit log keeps one commit: a ZIP archive, for its compression and its checksums. It holds the
 * {@link CommitRecord} and, unless the difference is lost, two {@link JournalRecord}s: one that takes the commit back,
 * and one that makes it.
 */
final class CommitFile {
    private static final String RECORD = "record.xml";

    /** One of the two edits. */
    enum Side {
        UNDO("undo.xml"),
        REDO("redo.xml");

        private final String member;

        Side(String member) {
            this.member = member;
        }
    }

    private CommitFile() {}

    static byte[] encode(CommitRecord record, Optional<Delta> delta) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.setLevel(Deflater.BEST_SPEED);
            Writer text = new BufferedWriter(new OutputStreamWriter(zip, UTF_8));
            add(zip, text, RECORD, xml -> {
                record.writeTo(xml.start("commit"));
                xml.end();
            });
            if (delta.isPresent()) {
                add(zip, text, Side.UNDO.member, xml -> write(delta.get().opposite(), xml));
                add(zip, text, Side.REDO.member, xml -> write(delta.get(), xml));
            }
        }
        return bytes.toByteArray();
    }

    private static void write(Delta delta, XmlWriter xml) {
        JournalRecord.write(delta, true, Optional.empty(), xml);
    }

    private static void add(ZipOutputStream zip, Writer text, String member, Consumer<XmlWriter> content)
            throws IOException {
        ZipEntry entry = new ZipEntry(member);
        // Without a time of its own, the entry would load the time zones to get one.
        entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
        zip.putNextEntry(entry);
        content.accept(new XmlWriter(text, false));
        text.flush();
        zip.closeEntry();
    }

    static CommitRecord record(InputStream file) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(file)) {
            seek(zip, RECORD);
            return CommitRecord.readFrom(XmlParser.parse(zip, 100))
                    .orElseThrow(() -> new IOException("this release cannot read its record"));
        } catch (DataException | IllegalArgumentException e) {
            throw new IOException("it is damaged", e);
        }
    }

    /** Applies one of the edits. Applied to nothing, it gives what the commit touched, as that was or as it became. */
    static JournalRecord.Stored apply(InputStream file, Side side, JournalRecord.Stored to) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(file)) {
            seek(zip, side.member);
            return JournalRecord.replay(zip, to).stored();
        } catch (DataException | IllegalArgumentException | NoSuchElementException e) {
            // The cause is left out of the message, since it may quote a secret.
            throw new IOException("it is damaged, or was written by a later release", e);
        }
    }

    private static void seek(ZipInputStream zip, String member) throws IOException {
        for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
            if (entry.getName().equals(member)) {
                return;
            }
        }
        throw new IOException(member.equals(RECORD) ? "it is damaged" : "its difference is lost");
    }
}
