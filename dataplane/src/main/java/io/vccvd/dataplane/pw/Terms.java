package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.Selection;

/**
 * What both ends of a pseudowire have agreed on, by configuration or by signalling. Other terms are another connection.
 *
 * @param sendsControlWord differs from {@code receivesControlWord} only on L2TPv3, where each end asks for its own
 * @param statusSignalled whether a control protocol carries faults
 * @param requests what the peer asks of the frames that it is sent
 * @param peerReflector the discriminator that the peer has signalled for its S-BFD reflector, or 0
 * @param flowLabel the directions in which packets have a flow label
 */
public record Terms(
        Setup.Fixed numbers,
        boolean receivesControlWord,
        boolean sendsControlWord,
        Capabilities sent,
        Capabilities received,
        boolean statusSignalled,
        FrameRequests requests,
        int peerReflector,
        FlowLabel flowLabel) {

    /** With a peer that signals no reflector, and without flow labels. */
    public Terms(
            Setup.Fixed numbers,
            boolean receivesControlWord,
            boolean sendsControlWord,
            Capabilities sent,
            Capabilities received,
            boolean statusSignalled,
            FrameRequests requests) {
        this(
                numbers,
                receivesControlWord,
                sendsControlWord,
                sent,
                received,
                statusSignalled,
                requests,
                0,
                FlowLabel.NONE);
    }
    /** With a peer that asks nothing of the frames. */
    public Terms(
            Setup.Fixed numbers,
            boolean receivesControlWord,
            boolean sendsControlWord,
            Capabilities sent,
            Capabilities received,
            boolean statusSignalled) {
        this(numbers, receivesControlWord, sendsControlWord, sent, received, statusSignalled, FrameRequests.NONE);
    }

    /** Which frames leave with a sequence number: those that the peer asks for, or else all if that is configured. */
    public Sequencing numbering(Interworking settings) {
        if (!sendsControlWord) {
            return Sequencing.NONE;
        }
        return requests.sequencing() == Sequencing.NONE && settings.sequencing()
                ? Sequencing.ALL
                : requests.sequencing();
    }

    /** Whether frames that arrive out of order are dropped. */
    public boolean checksOrder(Interworking settings) {
        return settings.sequencing() && receivesControlWord;
    }

    /**
     * Selects the control channel and the CV types.
     *
     * @param statusTypes whether to take a BFD type that signals status rather than none, which RFC 5885 §3.3 advises
     *     against where a control protocol signals it too
     */
    public Selection selection(boolean statusTypes) {
        Capabilities possible = numbers.isMpls() ? sent : sent.and(Capabilities.L2TP);
        boolean controlWord = receivesControlWord && sendsControlWord;
        Selection advised = Selection.of(possible, received, controlWord, statusSignalled);
        return statusTypes && advised.bfd().isEmpty() ? Selection.of(possible, received, controlWord, false) : advised;
    }

    /** The selection of a pseudowire, which includes Seamless BFD only if it is configured for that. */
    Selection selectionFor(PseudowireConfig config) {
        Selection others = selection(config.interworking().statusTypesWhenSignalled());
        Capabilities possible = numbers.isMpls() ? sent : sent.and(Capabilities.L2TP_WITH_SBFD);
        return config.sbfd().isPresent()
                ? others.withSbfd(possible, received, receivesControlWord && sendsControlWord)
                : others;
    }
}
