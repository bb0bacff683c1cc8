package io.vccvd.agent.cli;

import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.io.Writer;

/** Passes XML or JSON on with the characters that a terminal would obey written as escapes, which mean the same. */
final class EscapingWriter extends Writer {
    private final Writer out;
    private final String format;

    EscapingWriter(Writer out, boolean json) {
        this.out = out;
        format = json ? "\\u%04x" : "&#x%x;";
    }

    @Override
    public void write(char[] text, int offset, int length) throws IOException {
        int plainFrom = offset;
        for (int i = offset; i < offset + length; i++) {
            if (text[i] > '~'
                    && !Character.isSurrogate(text[i])
                    && DataError.printable(String.valueOf(text[i])).length() > 1) {
                out.write(text, plainFrom, i - plainFrom);
                out.write(format.formatted((int) text[i]));
                plainFrom = i + 1;
            }
        }
        out.write(text, plainFrom, offset + length - plainFrom);
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }

    @Override
    public void close() throws IOException {
        flush();
    }
}
