package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.snmp4j.smi.Counter32;
import org.snmp4j.smi.Counter64;
import org.snmp4j.smi.Gauge32;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.TimeTicks;
import org.snmp4j.smi.Variable;

/** Makes SNMP values. */
public final class Smi {
    private static final long LOW_32 = 0xFFFF_FFFFL;
    private static final int LONGEST_TEXT = 255;

    private Smi() {}

    public static Variable integer(int value) {
        return new Integer32(value);
    }

    public static Variable unsigned(long value) {
        return new Gauge32(value & LOW_32);
    }

    public static Variable counter32(long value) {
        return new Counter32(value & LOW_32);
    }

    public static Variable counter64(long value) {
        return new Counter64(value);
    }

    public static Variable ticks(long hundredths) {
        return new TimeTicks(hundredths & LOW_32);
    }

    public static Variable truth(boolean value) {
        return integer(value ? 1 : 2);
    }

    /** UTF-8, cut at a whole character if it is longer than an SnmpAdminString. */
    public static Variable text(String value) {
        return text(value, LONGEST_TEXT);
    }

    public static Variable text(String value, int longest) {
        byte[] bytes = value.getBytes(UTF_8);
        int length = Math.min(bytes.length, longest);
        while (length < bytes.length && (bytes[length] & 0xC0) == 0x80) {
            length--;
        }
        return new OctetString(bytes, 0, length);
    }

    /** A BITS value of one octet. Bit 0 of the mask is bit 0 of the value, which SNMP puts first. */
    public static Variable bits(int mask) {
        return new OctetString(new byte[] {(byte) (Integer.reverse(mask) >>> 24)});
    }

    public static Variable addressType(InetAddress address) {
        return integer(address instanceof Inet4Address ? 1 : 2);
    }

    public static Variable address(InetAddress address) {
        return new OctetString(address.getAddress());
    }

    public static Variable dateAndTime(Instant instant) {
        ZonedDateTime time = instant.atZone(ZoneOffset.UTC);
        ByteBuffer bytes = ByteBuffer.allocate(11).putShort((short) time.getYear());
        IntStream.of(
                        time.getMonthValue(),
                        time.getDayOfMonth(),
                        time.getHour(),
                        time.getMinute(),
                        time.getSecond(),
                        time.getNano() / 100_000_000,
                        '+',
                        0,
                        0)
                .forEach(field -> bytes.put((byte) field));
        return new OctetString(bytes.array());
    }

    /** An object identifier with numbers added. */
    public static OID below(OID prefix, long... numbers) {
        int[] parts = Arrays.copyOf(prefix.getValue(), prefix.size() + numbers.length);
        for (int i = 0; i < numbers.length; i++) {
            parts[prefix.size() + i] = (int) numbers[i];
        }
        return new OID(parts);
    }
}
