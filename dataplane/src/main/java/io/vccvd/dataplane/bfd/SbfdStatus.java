package io.vccvd.dataplane.bfd;

import java.util.Optional;

/**
 * A snapshot of a pseudowire's Seamless BFD. The history and the counts last as long as the pseudowire.
 *
 * @param discriminators those in use now: both are 0 while no S-BFD type is selected
 * @param initiator empty unless this end initiates
 * @param requests what the initiator has sent
 * @param responses what the initiator has accepted
 * @param reflected the peer's requests that have been answered
 */
public record SbfdStatus(
        SbfdConfig discriminators,
        Optional<BfdStatus> initiator,
        BfdHistory history,
        long requests,
        long responses,
        long reflected) {

    /** This status, with its history and counts taken from an earlier one on. */
    public SbfdStatus since(SbfdStatus earlier) {
        return new SbfdStatus(
                discriminators,
                initiator,
                history.since(earlier.history),
                requests - earlier.requests,
                responses - earlier.responses,
                reflected - earlier.reflected);
    }
}
