package io.vccvd.dataplane.wire;

import io.vccvd.dataplane.Internal;
import java.net.InetAddress;
import java.util.Optional;

/**
 * Packets that were discarded for one reason, had the same value in the field that explains it, and came from the same
 * place. It never holds a secret, such as a cookie or a password, nor any of a customer's payload.
 *
 * @param slot from 1 to {@link #KEPT}; it stays the same until another offender takes this one's place
 * @param value unsigned; 0 unless the field {@link Field#hasValue has one}
 * @param port the interface or the socket on which they arrived, or which could not send them
 * @param peer the IP address that they came from, or could not be sent to
 * @param mac the same for a neighbour on Ethernet, as six pairs of hexadecimal digits with colons between
 * @param owner the pseudowire or the LSP that counted them, if one did
 * @param packets how many there were since this offender took its slot
 * @param lastSeen when the last was discarded, on the engine's clock
 */
public record Offender(
        Discard reason,
        int slot,
        Field field,
        long value,
        Optional<String> port,
        Optional<InetAddress> peer,
        Optional<String> mac,
        Optional<Owner> owner,
        long packets,
        long lastSeen) {
    /** How many are kept for each of an engine's reasons, and for all the reasons of one pseudowire or LSP together. */
    public static final int KEPT = 8;

    /** A pseudowire or an LSP, by the name that it has now. */
    public record Owner(boolean isLsp, String name) {}

    /** What an offender's value is. The order fixes the MIB's numbers: append, never insert. */
    public enum Field {
        /** No value explains the discard. */
        NONE,
        LABEL,
        SESSION_ID,
        /** The Control Connection ID of an L2TP control message. */
        CONNECTION_ID,
        /** That of an 802.1Q tag. */
        VLAN_ID,
        /** That of an 802.1ad tag. */
        SERVICE_VLAN_ID,
        /** The frame has no VLAN tag. */
        UNTAGGED,
        ETHERTYPE,
        /** The bytes of the packet, the frame or the message, without the headers that carried it. */
        SIZE,
        /** The bytes of a frame after its Ethernet header and tags, which is what a pseudowire's MTU limits. */
        PAYLOAD_SIZE,
        SEQUENCE_NUMBER,
        TTL,
        /** That of an associated channel header, of L2TP or of BFD. */
        VERSION,
        /** That of an associated channel header. */
        CHANNEL_TYPE,
        /** The bit of a control channel type in a capability advertisement. */
        CC_TYPE,
        /** The bit of a connectivity verification type in a capability advertisement. */
        CV_TYPE,
        IP_PROTOCOL,
        /** The destination port. */
        UDP_PORT,
        MY_DISCRIMINATOR,
        YOUR_DISCRIMINATOR,
        /** BFD's Detect Mult. */
        MULTIPLIER,
        /** The six flag bits of a BFD packet. */
        BFD_FLAGS,
        /** BFD's Auth Key ID. */
        KEY_ID,
        /** The BFD packet has no authentication section. */
        UNAUTHENTICATED,
        /** The kernel's number for an error. */
        ERRNO,
        /** That of an 802.1ad tag times 4096, plus that of the 802.1Q tag after it. */
        TWO_VLAN_IDS;

        /** This field and its value in one word, a <i>clue</i>, which the packet path can pass without allocating. */
        @Internal
        public long of(int value) {
            return (long) ordinal() << Integer.SIZE | Integer.toUnsignedLong(value);
        }

        /** Whether an offender with this field has a value. */
        public boolean hasValue() {
            return this != NONE && this != UNTAGGED && this != UNAUTHENTICATED;
        }
    }
}
