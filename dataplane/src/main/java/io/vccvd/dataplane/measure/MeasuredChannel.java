package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import java.util.Optional;

/** A pseudowire or an LSP, as its measurement sees it: the associated channel, the traffic's counters and the pings' budget. */
@Internal
public interface MeasuredChannel {
    String name();

    boolean isLsp();

    /** Why no message can be sent, in words for the operator. */
    Optional<String> obstacle();

    /** Begins a message, when there is no {@link #obstacle}. Append it to the buffer, and then call {@link #send}. */
    ByteBuf begin(int channelType, int trafficClass);

    /** Queues the message behind the frames. */
    void send(int trafficClass);

    boolean countsOctets();

    /** The traffic that has been queued so far, in packets or in octets. OAM is not counted (RFC 6374 §4.2.8). */
    long sent(boolean octets);

    long received(boolean octets);

    /** When the budget allows the next query. */
    long readyToQueryAt();

    /** Takes a query of this size out of the budget. */
    void queried(int bytes);

    /** Whether the budget allows a response of this size, which is then taken out of it. */
    boolean admitsResponse(int bytes);
}
