package io.vccvd.dataplane.vccv.channel;

import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.wire.IpPacket;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A node's BFD discriminators, each unique and hard to guess (RFC 5880 §6.8.1). Pseudowires and LSPs share them. */
public final class Discriminators {
    private static final int LAST_PORT = 0xFFFF;

    private final RandomGenerator unpredictable;
    private final Set<Integer> taken = new HashSet<>();
    private final IntObjectHashMap<BfdBinding> sessions = new IntObjectHashMap<>();

    /** The UDP ports of S-BFD initiators, counted from the first dynamic one. */
    private final BitSet sbfdPorts = new BitSet(0);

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

    /** A source port that no other S-BFD initiator has (RFC 7881 §2). Once all are taken, the last one is shared. */
    int takeSbfdPort() {
        int offset = Math.min(sbfdPorts.nextClearBit(0), LAST_PORT - IpPacket.FIRST_DYNAMIC_PORT);
        sbfdPorts.set(offset);
        return IpPacket.FIRST_DYNAMIC_PORT + offset;
    }

    /** The port may be 0, for none. */
    void releaseSbfdPort(int port) {
        if (port != 0) {
            sbfdPorts.clear(port - IpPacket.FIRST_DYNAMIC_PORT);
        }
    }

    /** Where the authentication of an S-BFD initiator starts to count. */
    int firstSequence() {
        return unpredictable.nextInt();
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
