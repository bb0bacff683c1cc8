package io.vccvd.dataplane.pw;

import java.util.Optional;

/** What is known to harm a pseudowire's frames without taking it down. */
public record Findings(Optional<Crossing> crossing, Optional<SmallCore> smallCore) {
    public static final Findings NONE = new Findings(Optional.empty(), Optional.empty());

    /** A wrong label or session ID joins it to another pseudowire, whose name is given if it is known. */
    public record Crossing(Kind kind, Optional<String> other) {
        /** How it shows. */
        public enum Kind {
            /** Its packets arrive on the other pseudowire. */
            ARRIVES_ELSEWHERE,
            /** The other pseudowire's packets arrive on it. */
            RECEIVES_ANOTHER,
            /** The peer says that its pings arrive on another pseudowire. */
            AT_THE_PEER,
            /** It was cross-connected. That is no longer seen, but no ping has succeeded since. */
            UNPROVEN
        }
    }

    /**
     * The first link of its tunnel has no room for a frame of its {@code mtu}.
     *
     * @param largestPacket the largest payload of a frame that fits
     * @param fragments whether larger frames cross as IP fragments; if not, they are dropped
     */
    public record SmallCore(int largestPacket, boolean fragments) {}
}
