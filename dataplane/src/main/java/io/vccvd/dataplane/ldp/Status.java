package io.vccvd.dataplane.ldp;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The status codes that are sent, acted on or shown (RFC 5036 §3.9, and RFCs 5561, 6073, 7552, 7708 and 8077). */
enum Status {
    BAD_LDP_IDENTIFIER(0x01, true),
    BAD_PROTOCOL_VERSION(0x02, true),
    BAD_PDU_LENGTH(0x03, true),
    UNKNOWN_MESSAGE_TYPE(0x04, false),
    BAD_MESSAGE_LENGTH(0x05, true),
    UNKNOWN_TLV(0x06, false),
    BAD_TLV_LENGTH(0x07, true),
    MALFORMED_TLV_VALUE(0x08, true),
    HOLD_TIMER_EXPIRED(0x09, true),
    SHUTDOWN(0x0A, true),
    UNKNOWN_FEC(0x0C, false),
    NO_ROUTE(0x0D, false),
    REJECTED_NO_HELLO(0x10, true),
    KEEPALIVE_TIMER_EXPIRED(0x14, true),
    MISSING_MESSAGE_PARAMETERS(0x16, false),
    UNSUPPORTED_ADDRESS_FAMILY(0x17, false),
    BAD_KEEPALIVE_TIME(0x18, true),
    ILLEGAL_C_BIT(0x24, false),
    WRONG_C_BIT(0x25, false),
    PW_STATUS(0x28, false),
    UNRECOGNIZED_TAI(0x29, false),
    GENERIC_MISCONFIGURATION(0x2A, false),
    LABEL_WITHDRAW_STATUS_METHOD_NOT_SUPPORTED(0x2B, false),
    UNSUPPORTED_CAPABILITY(0x2E, false),
    TRANSPORT_CONNECTION_MISMATCH(0x32, true),
    DUAL_STACK_NONCOMPLIANCE(0x33, true),
    VCCV_TYPE_ERROR(0x35, false),
    PW_LOOP_DETECTED(0x3A, false);

    static final int FATAL = 0x8000_0000;
    static final int CODE_MASK = 0x3FFF_FFFF;

    private final int code;
    private final boolean fatal;

    Status(int code, boolean fatal) {
        this.code = code;
        this.fatal = fatal;
    }

    int code() {
        return code;
    }

    /** Whether it ends the session. */
    boolean isFatal() {
        return fatal;
    }

    static String describe(int code) {
        return Stream.of(values())
                .filter(status -> status.code == code)
                .findAny()
                .map(status -> status.name().toLowerCase(Locale.ROOT).replace('_', ' '))
                .orElse("status 0x" + Integer.toHexString(code));
    }

    /** The Status TLV, about a message or about none. */
    Tlv about(Optional<Message> message) {
        return Tlv.of(
                Tlv.STATUS,
                out -> out.writeInt(fatal ? FATAL | code : code)
                        .writeInt(message.map(Message::id).orElse(0))
                        .writeShort(message.map(Message::type).orElse(0)));
    }

    Tlv tlv() {
        return about(Optional.empty());
    }
}
