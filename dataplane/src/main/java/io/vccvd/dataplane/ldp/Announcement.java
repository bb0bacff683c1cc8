package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.pw.LdpNeighbours.Capability;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a neighbour says that it can do, in its Initialization and in later Capability messages (RFC 5561). */
record Announcement(boolean dynamic, boolean typedWildcard, Optional<RestartTimes> restart) {
    /**
     * The times of the FT Session TLV (RFC 3478 §2).
     *
     * @param reconnect how long to wait for its next session; zero if it does not forward while it restarts
     * @param recovery how long it needs to give its labels again; zero if it has lost them
     */
    record RestartTimes(Duration reconnect, Duration recovery) {}

    static final Announcement NONE = new Announcement(false, false, Optional.empty());

    private static final int STATE_BIT = 0x80;
    private static final int LEARN_FROM_NETWORK = 0x0001;

    /** Ours. A helper's times are zero, since it keeps nothing across a restart of its own. */
    static List<Tlv> own(boolean helpsRestart) {
        List<Tlv> tlvs = new ArrayList<>();
        if (helpsRestart) {
            tlvs.add(Tlv.of(
                            Tlv.FT_SESSION,
                            out -> out.writeShort(LEARN_FROM_NETWORK).writeZero(10))
                    .optional());
        }
        for (int type : List.of(Tlv.DYNAMIC_CAPABILITY, Tlv.TYPED_WILDCARD_CAPABILITY)) {
            tlvs.add(Tlv.of(type, out -> out.writeByte(STATE_BIT)).optional());
        }
        return tlvs;
    }

    /** In an Initialization the state bit is ignored (§6). An FT Session TLV that is not RFC 3478's offers nothing. */
    static Announcement read(Message initialization) throws LdpException {
        check(initialization);
        return new Announcement(
                initialization.has(Tlv.DYNAMIC_CAPABILITY),
                initialization.has(Tlv.TYPED_WILDCARD_CAPABILITY),
                initialization
                        .find(Tlv.FT_SESSION, 0)
                        .filter(value -> value.readableBytes() == 12 && (value.getShort(0) & LEARN_FROM_NETWORK) != 0)
                        .map(value -> new RestartTimes(millisAt(value, 4), millisAt(value, 8))));
    }

    private static Duration millisAt(ByteBuf value, int offset) {
        return Duration.ofMillis(value.getUnsignedInt(offset));
    }

    /** A Capability message can change neither dynamic announcement nor graceful restart (§4, §9). */
    Announcement after(Message capability) throws LdpException {
        check(capability);
        return capability
                .find(Tlv.TYPED_WILDCARD_CAPABILITY, 1)
                .map(value -> new Announcement(dynamic, (value.readByte() & STATE_BIT) != 0, restart))
                .orElse(this);
    }

    /** §3 and §6. A TLV that is not known here need not be a capability, so it may come twice. */
    private static void check(Message message) throws LdpException {
        Set<Integer> seen = new HashSet<>();
        for (Tlv tlv : message.tlvs()) {
            boolean capability = tlv.type() == Tlv.DYNAMIC_CAPABILITY || tlv.type() == Tlv.TYPED_WILDCARD_CAPABILITY;
            if (capability && !seen.add(tlv.type())) {
                throw new LdpException(Status.MALFORMED_TLV_VALUE, List.of(tlv));
            }
        }
        if (message.hasUnknownTlv()) {
            throw new LdpException(Status.UNSUPPORTED_CAPABILITY, message.unknownTlvs());
        }
    }

    Set<Capability> capabilities() {
        Set<Capability> all = EnumSet.noneOf(Capability.class);
        if (dynamic) {
            all.add(Capability.DYNAMIC_ANNOUNCEMENT);
        }
        if (typedWildcard) {
            all.add(Capability.TYPED_WILDCARD);
        }
        restart.ifPresent(_ -> all.add(Capability.GRACEFUL_RESTART));
        return all;
    }
}
