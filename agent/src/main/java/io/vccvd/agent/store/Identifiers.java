package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The text of route distinguishers and attachment identifiers, whose numbers a YANG pattern cannot bound. */
public final class Identifiers {
    private static final HexFormat HEX = HexFormat.of();
    private static final Map<String, UnaryOperator<String>> LEAVES = Map.of(
            "ldp/fec129/agi",
            Identifiers::distinguisher,
            "ldp/fec129/saii",
            Identifiers::attachment,
            "ldp/fec129/taii",
            Identifiers::attachment,
            "vccv/lsp-ping-fec/fec129/agi",
            Identifiers::distinguisher,
            "vccv/lsp-ping-fec/fec129/saii",
            Identifiers::attachment,
            "vccv/lsp-ping-fec/fec129/taii",
            Identifiers::attachment,
            "vccv/lsp-ping-fec/l2vpn-endpoint/route-distinguisher",
            Identifiers::distinguisher);

    private Identifiers() {}

    /** The eight bytes of RFC 4364 §4.2, in hex. */
    public static String distinguisher(String text) {
        String[] parts = text.split(":", -1);
        if (parts[0].contains(".")) {
            return "0001" + address(parts[0]) + number(parts[1], 2);
        }
        return Long.parseLong(parts[0]) > 0xFFFF
                ? "0002" + number(parts[0], 4) + number(parts[1], 2)
                : "0000" + number(parts[0], 2) + number(parts[1], 4);
    }

    /** The four bytes of type 1 or the twelve of type 2, in hex. */
    public static String attachment(String text) {
        String[] parts = text.split(":", -1);
        return number(parts[0], 4) + (parts.length == 1 ? "" : address(parts[1]) + number(parts[2], 4));
    }

    static void check(DataPath path, Container entry) throws DataException {
        for (Map.Entry<String, UnaryOperator<String>> leaf :
                entry.schema().name().equals("pseudowire")
                        ? LEAVES.entrySet()
                        : Set.<Map.Entry<String, UnaryOperator<String>>>of()) {
            try {
                var _ = entry.optional(leaf.getKey()).map(leaf.getValue());
            } catch (IllegalArgumentException _) {
                throw DataError.of(
                                ErrorTag.INVALID_VALUE,
                                "a number in " + DataError.quote(entry.text(leaf.getKey()))
                                        + " is too large for its field")
                        .at(path.descendant(entry.schema().descendant(leaf.getKey())))
                        .exception();
            }
        }
    }

    private static String number(String digits, int bytes) {
        long value = Long.parseLong(digits);
        if (value >>> (8 * bytes) != 0) {
            throw new IllegalArgumentException(digits);
        }
        return HEX.toHexDigits(value, 2 * bytes);
    }

    private static String address(String dotted) {
        return HEX.formatHex(InetAddress.ofLiteral(dotted).getAddress());
    }
}
