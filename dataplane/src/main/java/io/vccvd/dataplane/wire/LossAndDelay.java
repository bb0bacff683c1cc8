package io.vccvd.dataplane.wire;

import io.vccvd.dataplane.Internal;

/**
 * Recognises the messages of RFC 6374. Unlike all other OAM they must stay in the frames' queue at every hop, since one
 * that overtook frames would count them as lost (§2.9.8).
 */
@Internal
public final class LossAndDelay {
    public static final int FIRST_CHANNEL_TYPE = 0x000A;
    public static final int LAST_CHANNEL_TYPE = 0x000E;

    private LossAndDelay() {}

    public static boolean isChannelType(int channelType) {
        return channelType >= FIRST_CHANNEL_TYPE && channelType <= LAST_CHANNEL_TYPE;
    }

    /** Whether the word that follows a label stack is the associated channel header of such a message. */
    public static boolean isHeader(int word) {
        return word >= Ach.of(FIRST_CHANNEL_TYPE) && word <= Ach.of(LAST_CHANNEL_TYPE);
    }
}
