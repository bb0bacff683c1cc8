package io.vccvd.dataplane.vccv.channel;

import io.netty.util.collection.IntObjectHashMap;
import java.util.HashSet;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A node's BFD discriminators, each unique and hard to guess (RFC 5880 §6.8.1). Pseudowires and LSPs share them. */
public final class Discriminators {
    private final RandomGenerator unpredictable;
    private final Set<Integer> taken = new HashSet<>();
    private final IntObjectHashMap<BfdBinding> sessions = new IntObjectHashMap<>();

    Discriminators(RandomGenerator unpredictable) {
        this.unpredictable = unpredictable;
    }

    /** A discriminator that no other session has until it is released. */
    public int take() {
        int discriminator;
        do {
            discriminator = unpredictable.nextInt();
        } while (discriminator == 0 || !taken.add(discriminator));
        return discriminator;
    }

    public void release(int discriminator) {
        taken.remove(discriminator);
        sessions.remove(discriminator);
    }

    /** Says which pseudowire's session has a discriminator, until that is released. */
    void bind(int discriminator, BfdBinding session) {
        sessions.put(discriminator, session);
    }

    @Nullable
    BfdBinding find(int discriminator) {
        return sessions.get(discriminator);
    }
}
