package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * How far the two ends of a pseudowire have come. It has either terms or an obstacle.
 *
 * @param detail the obstacle, in words for an operator
 * @param inbound the label or session ID that this end has given out, or 0
 * @param remoteFaults as the control protocol carried them
 */
public record Negotiation(
        Optional<Terms> terms,
        Optional<DownReason> obstacle,
        String detail,
        int inbound,
        Optional<Offer> remote,
        Faults remoteFaults) {
    /**
     * What the peer has signalled.
     *
     * @param number its label or session ID
     * @param description its words for its circuit, without control characters, or nothing
     * @param otherParameters its interface parameters apart from the MTU and VCCV's, in hex, for a switching PE to pass on
     * @param switchingPoints the switching PEs between here and the far end, the farthest first
     */
    public record Offer(
            int number,
            int pwType,
            boolean controlWord,
            OptionalInt mtu,
            int group,
            Capabilities capabilities,
            boolean statusCapable,
            String description,
            String otherParameters,
            List<SwitchingPoint> switchingPoints) {
        /** From a peer that is the far end. */
        public Offer(
                int number,
                int pwType,
                boolean controlWord,
                OptionalInt mtu,
                int group,
                Capabilities capabilities,
                boolean statusCapable,
                String description) {
            this(number, pwType, controlWord, mtu, group, capabilities, statusCapable, description, "", List.of());
        }

        /** Without a description. */
        public Offer(
                int number,
                int pwType,
                boolean controlWord,
                OptionalInt mtu,
                int group,
                Capabilities capabilities,
                boolean statusCapable) {
            this(number, pwType, controlWord, mtu, group, capabilities, statusCapable, "");
        }

        /** Its wishes for flow labels, if it has signalled any. */
        public Optional<FlowLabel> flowLabel() {
            return FlowLabel.among(otherParameters);
        }
    }

    public static Negotiation agreed(Terms terms, Optional<Offer> remote, Faults remoteFaults) {
        return new Negotiation(
                Optional.of(terms), Optional.empty(), "", terms.numbers().inbound(), remote, remoteFaults);
    }

    public static Negotiation blocked(DownReason obstacle, String detail, int inbound, Optional<Offer> remote) {
        return new Negotiation(Optional.empty(), Optional.of(obstacle), detail, inbound, remote, Faults.NONE);
    }

    /** A static pseudowire takes its peer to be configured as it is. A signalled one starts with nothing. */
    static Negotiation initial(PseudowireConfig config) {
        if (config.setup() instanceof Setup.Fixed numbers) {
            Capabilities both = config.capabilities();
            return agreed(
                    new Terms(
                            numbers,
                            config.controlWord(),
                            config.controlWord(),
                            both,
                            both,
                            false,
                            FrameRequests.NONE,
                            /* peerReflector= */ 0,
                            config.loadBalancing().flowLabel()),
                    Optional.empty(),
                    Faults.NONE);
        }
        return blocked(DownReason.NOT_SIGNALLED, "", 0, Optional.empty());
    }
}
