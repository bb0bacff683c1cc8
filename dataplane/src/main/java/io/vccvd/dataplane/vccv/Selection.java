package io.vccvd.dataplane.vccv;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a pseudowire sends: one control channel, the pings that both ends have, at most one BFD type, and at most one of Seamless BFD. */
public record Selection(Optional<CcType> channel, Set<CvType> cvTypes) {
    public static final Selection NONE = new Selection(Optional.empty(), Set.of());

    /** RFC 5085 §7 and RFC 7708 §6. Types 1 and 4 never both apply, so one order serves for both lists. */
    private static final List<CcType> CHANNELS =
            List.of(CcType.CONTROL_WORD, CcType.GAL, CcType.ROUTER_ALERT, CcType.TTL_EXPIRY);

    /** RFC 5885 §4. */
    private static final List<CvType> BFD_TYPES =
            List.of(CvType.BFD_ACH_STATUS, CvType.BFD_ACH, CvType.BFD_UDP_STATUS, CvType.BFD_UDP);

    /** RFC 7885 §3. Unlike BFD, it prefers IP and UDP. */
    private static final List<CvType> SBFD_TYPES = List.of(CvType.SBFD_UDP, CvType.SBFD_ACH);

    public Selection {
        cvTypes = Set.copyOf(cvTypes);
    }

    /**
     * Selects from what was sent and what was received. Both ends reach the same result. It leaves Seamless BFD out: see
     * {@link #withSbfd}.
     *
     * @param controlWord whether the pseudowire has a control word
     * @param statusSignalled whether a control protocol carries status, which rules out the BFD types that would too
     *     (RFC 5885 §3.3, rule 1)
     */
    public static Selection of(Capabilities sent, Capabilities received, boolean controlWord, boolean statusSignalled) {
        Capabilities common = sent.and(received);
        Optional<CcType> channel = channelOf(common, controlWord);
        if (channel.isEmpty()) {
            return NONE;
        }
        boolean ach = channel.get().hasAch(controlWord);
        Set<CvType> cvTypes = EnumSet.noneOf(CvType.class);
        common.cvTypes().stream().filter(CvType::isPing).forEach(cvTypes::add);
        BFD_TYPES.stream()
                .filter(common::has)
                .filter(type -> ach || !type.needsAch())
                .filter(type -> !statusSignalled || !type.signalsStatus())
                .findFirst()
                .ifPresent(cvTypes::add);
        return cvTypes.isEmpty() ? NONE : new Selection(channel, cvTypes);
    }

    private static Optional<CcType> channelOf(Capabilities common, boolean controlWord) {
        return CHANNELS.stream()
                .filter(type -> common.has(type) && type.appliesWith(controlWord))
                .findFirst();
    }

    /** Adds the type of Seamless BFD that both ends have, if any. It runs beside BFD, not in its place (RFC 7885 §3). */
    public Selection withSbfd(Capabilities sent, Capabilities received, boolean controlWord) {
        Capabilities common = sent.and(received);
        Optional<CcType> shared = channelOf(common, controlWord);
        return shared.flatMap(ccType -> SBFD_TYPES.stream()
                        .filter(type -> common.has(type) && (ccType.hasAch(controlWord) || !type.needsAch()))
                        .findFirst())
                .map(type -> new Selection(
                        shared, Stream.concat(cvTypes.stream(), Stream.of(type)).collect(Collectors.toSet())))
                .orElse(this);
    }

    public Optional<CvType> sbfd() {
        return cvTypes.stream().filter(CvType::isSbfd).findAny();
    }

    public Optional<CvType> bfd() {
        return cvTypes.stream().filter(CvType::isBfd).findAny();
    }

    /** The selection in the form of an advertisement. */
    public Capabilities asMasks() {
        return Capabilities.of(channel.map(Set::of).orElse(Set.of()), cvTypes);
    }
}
