package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.IllegalCharsetNameException;
import java.nio.charset.StandardCharsets;
import java.nio.charset.UnsupportedCharsetException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decodes an XML file by its byte-order mark or its declaration (XML 1.0 appendix F), and never by a guess. */
final class XmlText {
    private static final Pattern DECLARED = Pattern.compile("^\\s*<\\?xml\\s[^>]*encoding\\s*=\\s*[\"']([^\"']+)");
    private static final int DECLARATION_BYTES = 200;

    private XmlText() {}

    static String decode(byte[] bytes) throws DataException {
        Charset charset = charset(bytes);
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer text = CharBuffer.allocate((int) Math.ceil(bytes.length * (double) decoder.maxCharsPerByte()));
        boolean failed = decoder.decode(ByteBuffer.wrap(bytes), text, true).isError();
        String decoded = text.flip().toString();
        if (failed) {
            throw DataError.of(
                            ErrorTag.MALFORMED_MESSAGE,
                            "the text is not " + charset + "; save it as UTF-8, or declare its encoding")
                    .onLine((int) decoded.chars().filter(c -> c == '\n').count() + 1)
                    .exception();
        }
        return decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
    }

    private static Charset charset(byte[] bytes) throws DataException {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.matches("(fffe|..00)0000")) {
            return StandardCharsets.UTF_32LE;
        } else if (start.startsWith("0000")) {
            return StandardCharsets.UTF_32BE;
        } else if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        } else if (start.matches("(feff|00).*")) {
            return StandardCharsets.UTF_16BE;
        }
        Matcher declared = DECLARED.matcher(
                new String(bytes, 0, Math.min(DECLARATION_BYTES, bytes.length), StandardCharsets.ISO_8859_1));
        try {
            // A declaration that could be read as ASCII is not in UTF-16, whatever an editor left in it.
            return declared.find() && !declared.group(1).matches("(?i)utf-?(16|32).*")
                    ? Charset.forName(declared.group(1))
                    : UTF_8;
        } catch (IllegalCharsetNameException | UnsupportedCharsetException _) {
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, "unknown encoding " + DataError.quote(declared.group(1)))
                    .onLine(1)
                    .exception();
        }
    }
}
