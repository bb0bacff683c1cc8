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
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decodes a file by its byte-order mark or its XML declaration (XML 1.0 appendix F), and never by a guess. */
final class FileText {
    private static final Pattern DECLARED = Pattern.compile("^\\s*<\\?xml\\s[^>]*encoding\\s*=\\s*[\"']([^\"']+)");
    private static final Pattern NOT_ASCII = Pattern.compile("\\P{ASCII}");
    private static final Pattern HIGH_CONTROL = Pattern.compile("[\\x80-\\x9f]");
    private static final int DECLARATION_BYTES = 200;

    /** What a file is, by its first four bytes. */
    private static final Map<String, String> BINARY = Map.of(
            "504b0304", "a ZIP archive or a word processor's document",
            "d0cf11e0", "a word processor's document",
            "25504446", "a PDF document",
            "1f8b....", "compressed with gzip");

    private FileText() {}

    static String decode(byte[] bytes) throws DataException {
        refuseBinary(bytes);
        Charset charset = charset(bytes);
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer text = CharBuffer.allocate((int) Math.ceil(bytes.length * (double) decoder.maxCharsPerByte()));
        boolean failed = decoder.decode(ByteBuffer.wrap(bytes), text, true).isError();
        String decoded = text.flip().toString();
        if (failed) {
            throw fault(
                    "the text is not " + charset + "; save it as UTF-8"
                            + (decoded.stripLeading().startsWith("<") ? ", or declare its encoding" : ""),
                    decoded,
                    decoded.length());
        }
        if (charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1) {
            checkDeclaration(charset, bytes, decoded);
        }
        return decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
    }

    private static void refuseBinary(byte[] bytes) throws DataException {
        for (Map.Entry<String, String> format : BINARY.entrySet()) {
            if (start(bytes).matches(format.getKey())) {
                throw DataError.of(
                                ErrorTag.MALFORMED_MESSAGE,
                                "the file is " + format.getValue() + "; save the configuration in it as plain text")
                        .exception();
            }
        }
    }

    private static String start(byte[] bytes) {
        return HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    }

    /** Any bytes decode in a one-byte encoding, so a wrong declaration would garble the text without an error. */
    private static void checkDeclaration(Charset declared, byte[] bytes, String decoded) throws DataException {
        Matcher foreign = NOT_ASCII.matcher(decoded);
        if (foreign.find() && Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes)) {
            throw fault(
                    "the file declares " + declared + ", but was saved as UTF-8; declare encoding=\"UTF-8\"",
                    decoded,
                    foreign.start());
        }
        Matcher control = HIGH_CONTROL.matcher(decoded);
        if (control.find()) {
            throw fault(
                    "the text is not " + declared
                            + "; save it as UTF-8, or declare its real encoding, such as windows-1252",
                    decoded,
                    control.start());
        }
    }

    private static DataException fault(String cause, String text, int place) {
        return DataError.of(ErrorTag.MALFORMED_MESSAGE, cause)
                .onLine((int) (text.substring(0, place) + '.').lines().count())
                .exception();
    }

    private static Charset charset(byte[] bytes) throws DataException {
        String start = start(bytes);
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
