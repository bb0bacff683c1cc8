package io.vccvd.dataplane.forward;

/** Where a frame's sequence number is in the word before it, and how the number counts. */
public enum SequenceField {
    /** 16 bits. Zero means that the frame has no number (RFC 4385 §4). */
    CONTROL_WORD(0xFFFF, 1, 0),
    /** 24 bits, valid if the S bit is set (RFC 3931 §4.6). */
    SUBLAYER(0xFF_FFFF, 0, 0x4000_0000);

    private final int mask;
    private final int first;
    private final int validBit;

    SequenceField(int mask, int first, int validBit) {
        this.mask = mask;
        this.first = first;
        this.validBit = validBit;
    }

    /** The number with which a sender starts, and to which it wraps. */
    int first() {
        return first;
    }

    int after(int number) {
        return number == mask ? first : number + 1;
    }

    int wordWith(int number) {
        return validBit | number;
    }

    boolean hasNumber(int word) {
        return (word & (this == SUBLAYER ? validBit : mask)) != 0;
    }

    int numberIn(int word) {
        return word & mask;
    }

    /** Whether a number is in the half of the circle that begins at the expected one. */
    boolean isNew(int number, int expected) {
        int half = mask / 2 + 1;
        int ahead = (number - expected) & mask;
        // RFC 4385 §4.2 counts the opposite point as new when it is reached by wrapping.
        return ahead < half || (this == CONTROL_WORD && expected - number == half);
    }
}
