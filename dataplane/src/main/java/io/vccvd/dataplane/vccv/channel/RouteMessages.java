package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import org.jspecify.annotations.Nullable;

/** Takes the messages of route verification off the control channels. Methods return why they discarded one, or null. */
public interface RouteMessages {
    /** Whether an associated channel type is that of route verification. */
    boolean hasChannelType(int channelType);

    /** Takes what follows the associated channel header. */
    @Nullable
    Discard receive(Segment segment, ByteBuf message);

    /** Whether an echo message is only the envelope of route verification. */
    boolean isIn(LspEcho echo);

    @Nullable
    Discard receive(Segment segment, LspEcho echo, IpPacket ip);

    /** Hears that a pseudowire has been set up again or given other names or, if {@code deleted}, is gone. */
    void changed(VccvEndpoint endpoint, boolean deleted);
}
