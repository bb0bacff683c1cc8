package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.LabelEntry;

/** Where a pseudowire's demultiplexing values come from. */
public sealed interface Setup {
    /** Labels that the operator chose. */
    record StaticMpls(int inLabel, int outLabel) implements Setup {
        public StaticMpls {
            checkLabel(inLabel);
            checkLabel(outLabel);
        }
    }

    /** Refuses a reserved label, and one of more than 20 bits. */
    static void checkLabel(int label) {
        if (label < LabelEntry.FIRST_UNRESERVED || label > LabelEntry.MAX_LABEL) {
            throw new IllegalArgumentException("label " + label + " is not in 16..1048575");
        }
    }
}
