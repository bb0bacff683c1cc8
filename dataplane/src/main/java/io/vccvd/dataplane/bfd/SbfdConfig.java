package io.vccvd.dataplane.bfd;

/**
 * What a pseudowire does in Seamless BFD (RFC 7880), once one of its CV types has been selected. The intervals, the
 * multiplier and the keys are those of its BFD.
 *
 * @param localDiscriminator the number for which this end reflects, or 0 if it does not
 * @param remoteDiscriminator the number of the peer's reflector. If 0, this end initiates only if L2TP tells it one.
 */
public record SbfdConfig(int localDiscriminator, int remoteDiscriminator) {
    public static final SbfdConfig NO_DISCRIMINATORS = new SbfdConfig(0, 0);

    /** With the discriminator that the peer has signalled, if none is configured. */
    public SbfdConfig learning(int signalled) {
        return remoteDiscriminator != 0 || signalled == 0 ? this : new SbfdConfig(localDiscriminator, signalled);
    }
}
