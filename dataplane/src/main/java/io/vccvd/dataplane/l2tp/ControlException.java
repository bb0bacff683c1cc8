package io.vccvd.dataplane.l2tp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** A reason to end a session or a control connection, with the codes that tell the peer (RFC 3931 §5.4.2). */
final class ControlException extends Exception {
    static final int GENERAL_ERROR = 2;
    private static final long serialVersionUID = 1;

    private final int result;
    private final int error;

    ControlException(int result, int error, String text) {
        super(text, null, false, false);
        this.result = result;
        this.error = error;
    }

    ControlException(int result, String text) {
        this(result, 0, text);
    }

    int result() {
        return result;
    }

    static ControlException badLength() {
        return new ControlException(GENERAL_ERROR, 2, "a length is wrong");
    }

    static ControlException badValue(String text) {
        return new ControlException(GENERAL_ERROR, 3, text);
    }

    /** What the peer's Result Code says. Its text is the peer's, so only printable ASCII is kept. */
    static String describe(ControlMessage message) {
        ByteBuf value = message.avp(Avp.RESULT_CODE).orElse(Unpooled.EMPTY_BUFFER);
        String result = value.readableBytes() < 2 ? "no result" : "result " + value.readUnsignedShort();
        String error =
                value.readableBytes() < 2 || value.getShort(2) == 0 ? "" : ", error " + value.getUnsignedShort(2);
        String text = value.readableBytes() <= 2
                ? ""
                : ": " + value.toString(4, Math.min(120, value.readableBytes() - 2), US_ASCII);
        return result + error + text.replaceAll("[^ -~]", "?");
    }

    String text() {
        return String.valueOf(getMessage());
    }

    Avp avp() {
        return Avp.of(
                Avp.RESULT_CODE,
                Unpooled.buffer().writeShort(result).writeShort(error).writeBytes(text().getBytes(US_ASCII)));
    }
}
