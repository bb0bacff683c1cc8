package io.vccvd.yang.schema;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Pattern;

/** The canonical forms that RFC 6991 gives to some of its string types. */
public enum TextForm {
    AS_GIVEN,
    LOWER_CASE,
    ADDRESS,
    PREFIX;

    private static final Pattern ZEROS = Pattern.compile("(^|:)0(:0)+(:|$)");

    /** Throws IllegalArgumentException for what the type's patterns let through and is still not valid. */
    String canonical(String text) {
        return switch (this) {
            case AS_GIVEN -> text;
            case LOWER_CASE -> text.toLowerCase(Locale.ROOT);
            case ADDRESS -> of(InetAddress.ofLiteral(text));
            case PREFIX -> prefix(text);
        };
    }

    /** An address as RFC 5952 writes it: the first of the longest runs of zeros is left out. */
    public static String of(InetAddress address) {
        String full = address.getHostAddress().replaceFirst("%.*", "");
        return ZEROS.matcher(full)
                .results()
                .max(Comparator.comparingInt(run -> run.group().replace(":", "").length()))
                .map(run -> full.substring(0, run.start()) + "::" + full.substring(run.end()))
                .orElse(full);
    }

    /** The bits past the length are zero. */
    private static String prefix(String text) {
        int slash = text.indexOf('/');
        byte[] address = InetAddress.ofLiteral(text.substring(0, slash)).getAddress();
        int length = Integer.parseInt(text.substring(slash + 1));
        if (address.length == 4 && text.contains(":")) {
            throw new IllegalArgumentException("an IPv4-mapped prefix");
        }
        for (int bit = length; bit < 8 * address.length; bit++) {
            address[bit / 8] = (byte) (address[bit / 8] & ~(0x80 >> (bit % 8)));
        }
        try {
            return of(InetAddress.getByAddress(address)) + "/" + length;
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(e);
        }
    }
}
