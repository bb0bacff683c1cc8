package io.vccvd.dataplane.measure;

/** The control codes of RFC 6374 §3.1. Queries and responses have separate sets. */
final class ControlCode {
    static final int RESPOND_IN_BAND = 0x0;
    static final int DO_NOT_RESPOND = 0x2;

    static final int SUCCESS = 0x1;
    static final int DATA_RESET = 0x4;
    static final int UNSUPPORTED_VERSION = 0x11;
    static final int UNSUPPORTED_CONTROL_CODE = 0x12;
    static final int UNSUPPORTED_DATA_FORMAT = 0x13;
    static final int UNSUPPORTED_MANDATORY_TLV = 0x17;
    static final int INVALID_MESSAGE = 0x1C;

    private static final int FIRST_ERROR = 0x10;

    private ControlCode() {}

    /** Whether a response ends its session. */
    static boolean isError(int code) {
        return code >= FIRST_ERROR;
    }

    /** What a response that is no success says, in words for the operator. */
    static String describe(int code) {
        String meaning = switch (code) {
            case 0x2 -> "data format invalid";
            case 0x3 -> "initialization in progress";
            case DATA_RESET -> "data reset occurred";
            case 0x5 -> "resource temporarily unavailable";
            case FIRST_ERROR -> "unspecified error";
            case UNSUPPORTED_VERSION -> "unsupported version";
            case UNSUPPORTED_CONTROL_CODE -> "unsupported control code";
            case UNSUPPORTED_DATA_FORMAT -> "unsupported data format";
            case 0x14 -> "authentication failure";
            case 0x15 -> "invalid destination node identifier";
            case 0x16 -> "connection mismatch";
            case UNSUPPORTED_MANDATORY_TLV -> "unsupported mandatory TLV object";
            case 0x18 -> "unsupported query interval";
            case 0x19 -> "administrative block";
            case 0x1A -> "resource unavailable";
            case 0x1B -> "resource released";
            case INVALID_MESSAGE -> "invalid message";
            case 0x1D -> "protocol error";
            default -> "a code that is not known here";
        };
        return "the peer answered 0x%02x, %s".formatted(code, meaning);
    }
}
