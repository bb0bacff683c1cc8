package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.Sequencing;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;

/**
 * What one end of a session asks to receive, from its request or its reply.
 *
 * @param sublayer 0 for none, 1 for the default and 2 for ATM's; both have the V-bit and the sequence number
 * @param mtu that of its circuit (RFC 4667)
 * @param reflector the discriminator of its S-BFD reflector, or 0 (RFC 7886)
 */
record CallOffer(
        int sessionId,
        String cookie,
        int sublayer,
        Sequencing sequencing,
        OptionalInt mtu,
        Capabilities vccv,
        int reflector) {
    private static final int PERMANENT_LACK = 5;
    static final int SEQUENCING_WITHOUT_SUBLAYER = 15;

    /** Of a session that is known only by its ID, so that it can be refused. */
    static CallOffer bare(int sessionId) {
        return new CallOffer(sessionId, "", 0, Sequencing.NONE, OptionalInt.empty(), Capabilities.NONE, 0);
    }

    static CallOffer read(ControlMessage message) throws ControlException {
        int sessionId = message.require(Avp.LOCAL_SESSION, 4);
        String cookie = message.avp(Avp.COOKIE).map(ByteBufUtil::hexDump).orElse("");
        OptionalInt mtu = message.number(Avp.INTERFACE_MTU, 2).stream()
                .mapToInt(Math::toIntExact)
                .filter(bytes -> bytes != 0)
                .findAny();
        int masks = (int) message.number(Avp.VCCV, 2).orElse(0);
        Capabilities vccv = new Capabilities(masks >> 8, masks & 0xFF);
        if (sessionId == 0 || cookie.length() % 8 != 0 || cookie.length() > 16) {
            throw ControlException.badValue("the session ID is 0, or the cookie is not of 4 or 8 bytes");
        }
        return new CallOffer(sessionId, cookie, 0, Sequencing.NONE, mtu, vccv, reflectorOf(message)).amendedBy(message);
    }

    /** Of several discriminators the first is taken. The AVP is optional, so one that is malformed is ignored. */
    private static int reflectorOf(ControlMessage message) {
        return message.avp(Avp.SBFD_DISCRIMINATOR)
                .filter(value -> value.isReadable() && value.readableBytes() % Integer.BYTES == 0)
                .map(value -> value.getInt(value.readerIndex()))
                .orElse(0);
    }

    /** With the sublayer and the sequencing that a message asks for, if it does. An ICCN may. */
    CallOffer amendedBy(ControlMessage message) throws ControlException {
        int wanted = (int) message.number(Avp.SUBLAYER, 2).orElse(sublayer);
        // Numbering every frame satisfies any level that may be defined later.
        int level = (int)
                Math.min(message.number(Avp.SEQUENCING, 2).orElse(sequencing.ordinal()), Sequencing.ALL.ordinal());
        if (wanted > 2) {
            throw new ControlException(PERMANENT_LACK, "sublayer " + wanted + " is not supported");
        }
        if (wanted == 0 && level != 0) {
            throw new ControlException(SEQUENCING_WITHOUT_SUBLAYER, "sequencing was asked for without a sublayer");
        }
        if (wanted == 0 && vccv.has(CcType.CONTROL_WORD)) {
            throw ControlException.badValue("VCCV's CC type 1 needs a sublayer with the V-bit");
        }
        return new CallOffer(sessionId, cookie, wanted, Sequencing.values()[level], mtu, vccv, reflector);
    }

    /** Its AVPs, but for the session ID. */
    List<Avp> avps() {
        List<Avp> avps = new ArrayList<>(
                List.of(Avp.of(Avp.COOKIE, HexFormat.of().parseHex(cookie)), Avp.ofShort(Avp.SUBLAYER, sublayer)));
        if (sequencing != Sequencing.NONE) {
            avps.add(Avp.ofShort(Avp.SEQUENCING, sequencing.ordinal()));
        }
        mtu.ifPresent(bytes -> avps.add(Avp.ofShort(Avp.INTERFACE_MTU, bytes)));
        if (!vccv.equals(Capabilities.NONE)) {
            avps.add(Avp.ofShort(Avp.VCCV, vccv.ccMask() << 8 | vccv.cvMask()));
        }
        if (reflector != 0) {
            avps.add(Avp.ofInt(Avp.SBFD_DISCRIMINATOR, reflector));
        }
        return avps;
    }

    /** As management shows it. */
    Negotiation.Offer shown(int pwType) {
        return new Negotiation.Offer(sessionId, pwType, sublayer != 0, mtu, 0, vccv, true);
    }

    @Override
    public String toString() {
        return "session " + Integer.toUnsignedString(sessionId);
    }
}
