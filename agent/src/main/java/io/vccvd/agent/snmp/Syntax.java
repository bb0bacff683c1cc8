package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.TextForm;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.stream.IntStream;
import org.snmp4j.PDU;
import org.snmp4j.smi.Gauge32;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.SMIConstants;
import org.snmp4j.smi.Variable;

/** Turns the value of a SET into the text of a YANG leaf, or refuses its type, its length or the value itself. */
public interface Syntax {
    Syntax UNSIGNED = value -> String.valueOf(expect(Gauge32.class, value).toLong());
    Syntax INTEGER = value -> String.valueOf(expect(Integer32.class, value).toInt());
    Syntax TRUTH = enumeration("true", "false");
    Syntax TEXT = text(0, 255);

    /** An InetAddress of either version. */
    Syntax ADDRESS = value -> {
        try {
            return TextForm.of(InetAddress.getByAddress(octetsOfSize(value, 4, 16)));
        } catch (UnknownHostException _) {
            throw new SnmpError(PDU.wrongLength);
        }
    };

    String toText(Variable value);

    static Syntax unsigned(long least, long most) {
        return value -> {
            String text = UNSIGNED.toText(value);
            if (Long.parseLong(text) < least || Long.parseLong(text) > most) {
                throw new SnmpError(PDU.wrongValue);
            }
            return text;
        };
    }

    /** BITS of at most one octet, whose bits stand for these names. */
    static Syntax bits(List<String> names) {
        return value -> {
            byte[] octets = octets(value, 0, 1);
            int mask = octets.length == 0 ? 0 : Integer.reverse(octets[0] << 24);
            if (mask >> names.size() != 0) {
                throw new SnmpError(PDU.wrongValue);
            }
            return IntStream.range(0, names.size())
                    .filter(bit -> ((mask >> bit) & 1) != 0)
                    .mapToObj(names::get)
                    .collect(joining(" "));
        };
    }

    static byte[] octetsOfSize(Variable value, int... sizes) {
        byte[] octets = expect(OctetString.class, value).getValue();
        if (IntStream.of(sizes).noneMatch(size -> size == octets.length)) {
            throw new SnmpError(PDU.wrongLength);
        }
        return octets;
    }

    /** An INTEGER whose values, from 1, stand for these words. An empty word is a value that is not supported. */
    static Syntax enumeration(String... words) {
        return value -> {
            int number = expect(Integer32.class, value).toInt();
            if (number < 1 || number > words.length || words[number - 1].isEmpty()) {
                throw new SnmpError(PDU.wrongValue);
            }
            return words[number - 1];
        };
    }

    static Syntax text(int shortest, int longest) {
        return value -> {
            try {
                return UTF_8.newDecoder()
                        .decode(ByteBuffer.wrap(octets(value, shortest, longest)))
                        .toString();
            } catch (CharacterCodingException _) {
                throw new SnmpError(PDU.wrongValue);
            }
        };
    }

    static byte[] octets(Variable value, int shortest, int longest) {
        byte[] octets = expect(OctetString.class, value).getValue();
        if (octets.length < shortest || octets.length > longest) {
            throw new SnmpError(PDU.wrongLength);
        }
        return octets;
    }

    /** The canonical value for a leaf, if its type allows it. */
    default String valueFor(SchemaNode leaf, Variable value) {
        try {
            return leaf.type().canonical(toText(value), leaf.schema()::moduleNamed);
        } catch (InvalidValueException _) {
            throw new SnmpError(PDU.wrongValue);
        }
    }

    private static <T extends Variable> T expect(Class<T> type, Variable value) {
        boolean gauge = type == Gauge32.class && value.getSyntax() == SMIConstants.SYNTAX_GAUGE32;
        if (gauge) {
            return type.cast(new Gauge32(value.toLong()));
        }
        if (value.getClass() != type) {
            throw new SnmpError(PDU.wrongType);
        }
        return type.cast(value);
    }
}
