package io.vccvd.dataplane.measure;

import io.vccvd.dataplane.wire.LossAndDelay;
import org.jspecify.annotations.Nullable;

/** The five associated channel types of RFC 6374 §9.1, in the order of their numbers. */
public enum QueryType {
    DIRECT_LOSS,
    INFERRED_LOSS,
    DELAY,
    DIRECT_LOSS_AND_DELAY,
    INFERRED_LOSS_AND_DELAY;

    private static final QueryType[] ALL = values();

    static @Nullable QueryType of(int channelType) {
        return LossAndDelay.isChannelType(channelType) ? ALL[channelType - LossAndDelay.FIRST_CHANNEL_TYPE] : null;
    }

    @SuppressWarnings("EnumOrdinal")
    int channelType() {
        return LossAndDelay.FIRST_CHANNEL_TYPE + ordinal();
    }

    boolean hasDelay() {
        return this != DIRECT_LOSS && this != INFERRED_LOSS;
    }

    boolean hasLoss() {
        return this != DELAY;
    }

    boolean isInferred() {
        return this == INFERRED_LOSS || this == INFERRED_LOSS_AND_DELAY;
    }
}
