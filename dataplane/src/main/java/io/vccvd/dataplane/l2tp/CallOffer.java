package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * What one end of a session asks to receive, from its request or its reply.
 *
 * @param sublayer 0 for none, 1 for the default and 2 for ATM's; both have the V-bit
 */
record CallOffer(int sessionId, String cookie, int sublayer, Capabilities vccv) {
    private static final int PERMANENT_LACK = 5;

    static CallOffer read(ControlMessage message) throws ControlException {
        int sessionId = message.require(Avp.LOCAL_SESSION, 4);
        String cookie = message.avp(Avp.COOKIE).map(ByteBufUtil::hexDump).orElse("");

        int masks = (int) message.number(Avp.VCCV, 2).orElse(0);
        Capabilities vccv = new Capabilities(masks >> 8, masks & 0xFF);
        if (sessionId == 0 || cookie.length() % 8 != 0 || cookie.length() > 16) {
            throw ControlException.badValue("the session ID is 0, or the cookie is not of 4 or 8 bytes");
        }
        return new CallOffer(sessionId, cookie, 0, vccv).amendedBy(message);
    }

    /** With the sublayer that a message asks for, if it does. An ICCN may. */
    CallOffer amendedBy(ControlMessage message) throws ControlException {
        int wanted = (int) message.number(Avp.SUBLAYER, 2).orElse(sublayer);
        if (wanted > 2 || message.number(Avp.SEQUENCING, 2).orElse(0) != 0) {
            throw new ControlException(PERMANENT_LACK, "sequencing and other sublayers are not supported");
        }
        if (wanted == 0 && vccv.has(CcType.CONTROL_WORD)) {
            throw ControlException.badValue("VCCV's CC type 1 needs a sublayer with the V-bit");
        }
        return new CallOffer(sessionId, cookie, wanted, vccv);
    }

    /** Its AVPs, but for the session ID. */
    List<Avp> avps() {
        List<Avp> avps = new ArrayList<>(
                List.of(Avp.of(Avp.COOKIE, HexFormat.of().parseHex(cookie)), Avp.ofShort(Avp.SUBLAYER, sublayer)));
        if (!vccv.equals(Capabilities.NONE)) {
            avps.add(Avp.ofShort(Avp.VCCV, vccv.ccMask() << 8 | vccv.cvMask()));
        }
        return avps;
    }

    @Override
    public String toString() {
        return "session " + Integer.toUnsignedString(sessionId);
    }
}
