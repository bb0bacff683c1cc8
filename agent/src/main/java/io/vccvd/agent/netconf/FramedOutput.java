package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.vccvd.yang.codec.XmlWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/** Writes messages in either framing of RFC 6242 §4, a piece at a time as they are produced. Threads take turns. */
public final class FramedOutput {
    private static final int CHUNK_CHARACTERS = 1 << 15;

    private final OutputStream out;
    private final Runnable betweenChunks;
    private final StringBuilder pending = new StringBuilder();
    private boolean chunked;
    private boolean withinMessage;

    private final Appendable sink = new Appendable() {
        @Override
        public Appendable append(CharSequence text) throws IOException {
            for (int from = 0; from < text.length(); ) {
                if (pending.length() >= CHUNK_CHARACTERS) {
                    writePending(false);
                    betweenChunks.run();
                }
                int to = Math.min(text.length(), from + CHUNK_CHARACTERS);
                // A chunk never ends inside a character.
                to += to < text.length() && Character.isHighSurrogate(text.charAt(to - 1)) ? 1 : 0;
                pending.append(text.subSequence(from, to));
                from = to;
            }
            return this;
        }

        @Override
        public Appendable append(CharSequence text, int start, int end) throws IOException {
            return append(text.subSequence(start, end));
        }

        @Override
        public Appendable append(char c) throws IOException {
            return append(String.valueOf(c));
        }
    };

    public FramedOutput(OutputStream out) {
        this(out, () -> {});
    }

    /** {@code betweenChunks} runs within a long message. */
    public FramedOutput(OutputStream out, Runnable betweenChunks) {
        this.out = out;
        this.betweenChunks = betweenChunks;
    }

    public synchronized void useChunks() {
        chunked = true;
    }

    /** A message whose writer throws leaves no trace, unless it is long and a part of it has been sent. */
    public synchronized void write(Consumer<XmlWriter> message) throws IOException {
        if (withinMessage) {
            throw new IOException("a message broke off after its start was sent");
        }
        pending.setLength(0);
        pending.append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
        try {
            message.accept(new XmlWriter(sink, false));
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
        writePending(true);
        out.flush();
    }

    private void writePending(boolean last) throws IOException {
        byte[] content = pending.toString().getBytes(UTF_8);
        pending.setLength(0);
        ByteArrayOutputStream frame = new ByteArrayOutputStream(content.length + 16);
        if (chunked && content.length > 0) {
            frame.writeBytes(("\n#" + content.length + "\n").getBytes(US_ASCII));
        }
        frame.writeBytes(content);
        if (last) {
            frame.writeBytes(chunked ? "\n##\n".getBytes(US_ASCII) : FramedInput.END_OF_MESSAGE);
        }
        withinMessage = true;
        frame.writeTo(out);
        withinMessage = !last;
    }
}
